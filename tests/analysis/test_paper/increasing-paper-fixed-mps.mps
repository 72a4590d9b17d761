* A goal program in the paper formulation, written by egpgen.
* D is the largest goal penalty and Z is their total.
* Priority 1 minimises 0.5 D + 0.5 Z
NAME          increang
ROWS
 N  obj
* constraint mix (increasing.yaml:11)
*   expr: x2 + x3 >= 10
 G  c_mix
* goal g1 (increasing.yaml:18)
*   expr: 3 x1 + 2.5 x2 + 2.5 x3
*   under: [{at: 100, slope: 1}, {at: 90, slope: 2}]
 E  u1g1
 E  u2g1
 L  worst_g1
* goal g2 (increasing.yaml:21)
*   expr: 4 x1 + 3 x2 + 3.5 x3
*   over: [{at: 110, slope: 1}, {at: 120, slope: 2}]
*   scale: at_most_110
 E  over1_g2
 E  over2_g2
 L  worst_g2
* goal g3 (increasing.yaml:22)
*   expr: 3.5 x1 + 5 x2 + 3.5 x3
*   over: [{at: 110, slope: 1}, {at: 120, slope: 2}]
*   scale: at_most_110
 E  over1_g3
 E  over2_g3
 L  worst_g3
* level level1
 E  t_level1
COLUMNS
* variable x1 (increasing.yaml:6)
    x_x1      u1g1      3
    x_x1      u2g1      3
    x_x1      over1_g2  4
    x_x1      over2_g2  4
    x_x1      over1_g3  3.5
    x_x1      over2_g3  3.5
* variable x2 (increasing.yaml:7)
*   lower: 4
    x_x2      c_mix     1
    x_x2      u1g1      2.5
    x_x2      u2g1      2.5
    x_x2      over1_g2  3
    x_x2      over2_g2  3
    x_x2      over1_g3  5
    x_x2      over2_g3  5
* variable x3 (increasing.yaml:8)
    x_x3      c_mix     1
    x_x3      u1g1      2.5
    x_x3      u2g1      2.5
    x_x3      over1_g2  3.5
    x_x3      over2_g2  3.5
    x_x3      over1_g3  3.5
    x_x3      over2_g3  3.5
* goal g1 (increasing.yaml:18)
    u1ng1     obj       0.5
    u1ng1     u1g1      1
    u1ng1     worst_g1  1
    u1ng1     t_level1  1
    u2ng1     obj       0.5
    u2ng1     u2g1      1
    u2ng1     worst_g1  1
    u2ng1     t_level1  1
    u1pg1     u1g1      -1
    u2pg1     u2g1      -1
* goal g2 (increasing.yaml:21)
    o1ng2     over1_g2  1
    o2ng2     over2_g2  1
    o1pg2     obj       0.5
    o1pg2     over1_g2  -1
    o1pg2     worst_g2  1
    o1pg2     t_level1  1
    o2pg2     obj       0.5
    o2pg2     over2_g2  -1
    o2pg2     worst_g2  1
    o2pg2     t_level1  1
* goal g3 (increasing.yaml:22)
    o1ng3     over1_g3  1
    o2ng3     over2_g3  1
    o1pg3     obj       0.5
    o1pg3     over1_g3  -1
    o1pg3     worst_g3  1
    o1pg3     t_level1  1
    o2pg3     obj       0.5
    o2pg3     over2_g3  -1
    o2pg3     worst_g3  1
    o2pg3     t_level1  1
* level level1
    D_level1  obj       0.5
    D_level1  worst_g1  -1
    D_level1  worst_g2  -1
    D_level1  worst_g3  -1
    Z_level1  t_level1  -1
RHS
    RHS       c_mix     10
    RHS       u1g1      100
    RHS       u2g1      90
    RHS       over1_g2  110
    RHS       over2_g2  120
    RHS       over1_g3  110
    RHS       over2_g3  120
BOUNDS
 LO BND       x_x2      4
ENDATA
