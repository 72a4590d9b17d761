* A goal program in the paper formulation, written by egpgen.
* D is the largest goal penalty and Z is their total.
* Priority 1 minimises 0.75 D + 0.25 Z
NAME          decreang
ROWS
 N  obj
* constraint mix (decreasing.yaml:11)
*   expr: x2 + x3 >= 10
 G  c_mix
* goal g1 (decreasing.yaml:18)
*   expr: 3 x1 + 2.5 x2 + 2.5 x3
*   under: [{at: 100, slope: 2}, {at: 90, slope: 1}]
 E  u1g1
 E  u2g1
 L  u2og1
 L  u2sg1
 L  worst_g1
* goal g2 (decreasing.yaml:21)
*   expr: 4 x1 + 3 x2 + 3.5 x3
*   over: [{at: 110, slope: 2}, {at: 120, slope: 1}]
*   scale: at_most_110
 E  over1_g2
 E  over2_g2
 L  o2og2
 L  o2sg2
 L  worst_g2
* goal g3 (decreasing.yaml:22)
*   expr: 3.5 x1 + 5 x2 + 3.5 x3
*   over: [{at: 110, slope: 2}, {at: 120, slope: 1}]
*   scale: at_most_110
 E  over1_g3
 E  over2_g3
 L  o2og3
 L  o2sg3
 L  worst_g3
* level level1
 E  t_level1
COLUMNS
* variable x1 (decreasing.yaml:6)
    x_x1      u1g1      3
    x_x1      u2g1      3
    x_x1      over1_g2  4
    x_x1      over2_g2  4
    x_x1      over1_g3  3.5
    x_x1      over2_g3  3.5
* variable x2 (decreasing.yaml:7)
*   lower: 4
    x_x2      c_mix     1
    x_x2      u1g1      2.5
    x_x2      u2g1      2.5
    x_x2      over1_g2  3
    x_x2      over2_g2  3
    x_x2      over1_g3  5
    x_x2      over2_g3  5
* variable x3 (decreasing.yaml:8)
    x_x3      c_mix     1
    x_x3      u1g1      2.5
    x_x3      u2g1      2.5
    x_x3      over1_g2  3.5
    x_x3      over2_g2  3.5
    x_x3      over1_g3  3.5
    x_x3      over2_g3  3.5
* goal g1 (decreasing.yaml:18)
    u1ng1     obj       0.5
    u1ng1     u1g1      1
    u1ng1     worst_g1  2
    u1ng1     t_level1  2
    u2ng1     obj       -0.25
    u2ng1     u2g1      1
    u2ng1     u2og1     1
    u2ng1     worst_g1  -1
    u2ng1     t_level1  -1
    u1pg1     u1g1      -1
    u2pg1     u2g1      -1
    u2pg1     u2sg1     1
    MARKER    'MARKER'                 'INTORG'
    u2pg1_2   u2og1     -80
    u2pg1_2   u2sg1     100
    MARKER    'MARKER'                 'INTEND'
* goal g2 (decreasing.yaml:21)
    o1ng2     over1_g2  1
    o2ng2     over2_g2  1
    o2ng2     o2sg2     1
    o1pg2     obj       0.5
    o1pg2     over1_g2  -1
    o1pg2     worst_g2  2
    o1pg2     t_level1  2
    o2pg2     obj       -0.25
    o2pg2     over2_g2  -1
    o2pg2     o2og2     1
    o2pg2     worst_g2  -1
    o2pg2     t_level1  -1
    MARKER    'MARKER'                 'INTORG'
    o2pg2_2   o2og2     -100
    o2pg2_2   o2sg2     108
    MARKER    'MARKER'                 'INTEND'
* goal g3 (decreasing.yaml:22)
    o1ng3     over1_g3  1
    o2ng3     over2_g3  1
    o2ng3     o2sg3     1
    o1pg3     obj       0.5
    o1pg3     over1_g3  -1
    o1pg3     worst_g3  2
    o1pg3     t_level1  2
    o2pg3     obj       -0.25
    o2pg3     over2_g3  -1
    o2pg3     o2og3     1
    o2pg3     worst_g3  -1
    o2pg3     t_level1  -1
    MARKER    'MARKER'                 'INTORG'
    o2pg3_2   o2og3     -100
    o2pg3_2   o2sg3     100
    MARKER    'MARKER'                 'INTEND'
* level level1
    D_level1  obj       0.75
    D_level1  worst_g1  -1
    D_level1  worst_g2  -1
    D_level1  worst_g3  -1
    Z_level1  t_level1  -1
RHS
    RHS       c_mix     10
    RHS       u1g1      100
    RHS       u2g1      90
    RHS       u2sg1     100
    RHS       over1_g2  110
    RHS       over2_g2  120
    RHS       o2sg2     108
    RHS       over1_g3  110
    RHS       over2_g3  120
    RHS       o2sg3     100
BOUNDS
 LO BND       x_x2      4
 LO BND       u2pg1_2   0
 UP BND       u2pg1_2   1
 LO BND       o2pg2_2   0
 UP BND       o2pg2_2   1
 LO BND       o2pg3_2   0
 UP BND       o2pg3_2   1
ENDATA
