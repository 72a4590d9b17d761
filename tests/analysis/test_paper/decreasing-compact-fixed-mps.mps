* A goal program in the compact formulation, written by egpgen.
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
 G  goal_g1
 L  u2og1
 G  u1fg1
 L  worst_g1
* goal g2 (decreasing.yaml:21)
*   expr: 4 x1 + 3 x2 + 3.5 x3
*   over: [{at: 110, slope: 2}, {at: 120, slope: 1}]
*   scale: at_most_110
 L  goal_g2
 L  o2og2
 G  o1fg2
 L  worst_g2
* goal g3 (decreasing.yaml:22)
*   expr: 3.5 x1 + 5 x2 + 3.5 x3
*   over: [{at: 110, slope: 2}, {at: 120, slope: 1}]
*   scale: at_most_110
 L  goal_g3
 L  o2og3
 G  o1fg3
 L  worst_g3
COLUMNS
* variable x1 (decreasing.yaml:6)
    x_x1      goal_g1   3
    x_x1      goal_g2   4
    x_x1      goal_g3   3.5
* variable x2 (decreasing.yaml:7)
*   lower: 4
    x_x2      c_mix     1
    x_x2      goal_g1   2.5
    x_x2      goal_g2   3
    x_x2      goal_g3   5
* variable x3 (decreasing.yaml:8)
    x_x3      c_mix     1
    x_x3      goal_g1   2.5
    x_x3      goal_g2   3.5
    x_x3      goal_g3   3.5
* goal g1 (decreasing.yaml:18)
    u1g1      obj       0.5
    u1g1      goal_g1   1
    u1g1      u1fg1     1
    u1g1      worst_g1  2
    u2g1      obj       0.25
    u2g1      goal_g1   1
    u2g1      u2og1     1
    u2g1      worst_g1  1
    MARKER    'MARKER'                 'INTORG'
    u2pg1     u2og1     -80
    u2pg1     u1fg1     -10
    MARKER    'MARKER'                 'INTEND'
* goal g2 (decreasing.yaml:21)
    over1_g2  obj       0.5
    over1_g2  goal_g2   -1
    over1_g2  o1fg2     1
    over1_g2  worst_g2  2
    over2_g2  obj       0.25
    over2_g2  goal_g2   -1
    over2_g2  o2og2     1
    over2_g2  worst_g2  1
    MARKER    'MARKER'                 'INTORG'
    o2pg2     o2og2     -100
    o2pg2     o1fg2     -10
    MARKER    'MARKER'                 'INTEND'
* goal g3 (decreasing.yaml:22)
    over1_g3  obj       0.5
    over1_g3  goal_g3   -1
    over1_g3  o1fg3     1
    over1_g3  worst_g3  2
    over2_g3  obj       0.25
    over2_g3  goal_g3   -1
    over2_g3  o2og3     1
    over2_g3  worst_g3  1
    MARKER    'MARKER'                 'INTORG'
    o2pg3     o2og3     -100
    o2pg3     o1fg3     -10
    MARKER    'MARKER'                 'INTEND'
* level level1
    D_level1  obj       0.75
    D_level1  worst_g1  -1
    D_level1  worst_g2  -1
    D_level1  worst_g3  -1
RHS
    RHS       c_mix     10
    RHS       goal_g1   100
    RHS       goal_g2   110
    RHS       goal_g3   110
BOUNDS
 LO BND       x_x2      4
 UP BND       u1g1      10
 UP BND       u2g1      80
 LO BND       u2pg1     0
 UP BND       u2pg1     1
 UP BND       over1_g2  10
 UP BND       over2_g2  100
 LO BND       o2pg2     0
 UP BND       o2pg2     1
 UP BND       over1_g3  10
 UP BND       over2_g3  100
 LO BND       o2pg3     0
 UP BND       o2pg3     1
ENDATA
