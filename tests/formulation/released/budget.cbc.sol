Optimal - objective value 2017.00000000
      0 x_clinics                   1.2e+09                       0
      1 x_schools                     8e+08                       0
      2 x_hours                          42                       0
      3 under1_care                   3e+08                       0
      4 under1_learning                   0           5.8333333e-06
      5 under1_staffing                   0                      19
      6 over1_overtime                    2                       0
      7 over1.past_overtime               1                      15
