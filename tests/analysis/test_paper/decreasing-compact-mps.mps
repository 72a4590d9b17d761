* A goal program in the compact formulation, written by egpgen.
* D is the largest goal penalty and Z is their total.
* Priority 1 minimises 0.75 D + 0.25 Z
NAME          decreasing FREE
ROWS
 N  objective
* constraint mix (decreasing.yaml:11)
*   expr: x2 + x3 >= 10
 G  c_mix
* goal g1 (decreasing.yaml:18)
*   expr: 3 x1 + 2.5 x2 + 2.5 x3
*   under: [{at: 100, slope: 2}, {at: 90, slope: 1}]
 G  goal_g1
 L  under2.open_g1
 G  under1.full_g1
 L  worst_g1
* goal g2 (decreasing.yaml:21)
*   expr: 4 x1 + 3 x2 + 3.5 x3
*   over: [{at: 110, slope: 2}, {at: 120, slope: 1}]
*   scale: at_most_110
 L  goal_g2
 L  over2.open_g2
 G  over1.full_g2
 L  worst_g2
* goal g3 (decreasing.yaml:22)
*   expr: 3.5 x1 + 5 x2 + 3.5 x3
*   over: [{at: 110, slope: 2}, {at: 120, slope: 1}]
*   scale: at_most_110
 L  goal_g3
 L  over2.open_g3
 G  over1.full_g3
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
    under1_g1  objective  0.5
    under1_g1  goal_g1   1
    under1_g1  under1.full_g1  1
    under1_g1  worst_g1  2
    under2_g1  objective  0.25
    under2_g1  goal_g1   1
    under2_g1  under2.open_g1  1
    under2_g1  worst_g1  1
    MARKER    'MARKER'                 'INTORG'
    under2.past_g1  under2.open_g1  -80
    under2.past_g1  under1.full_g1  -10
    MARKER    'MARKER'                 'INTEND'
* goal g2 (decreasing.yaml:21)
    over1_g2  objective  0.5
    over1_g2  goal_g2   -1
    over1_g2  over1.full_g2  1
    over1_g2  worst_g2  2
    over2_g2  objective  0.25
    over2_g2  goal_g2   -1
    over2_g2  over2.open_g2  1
    over2_g2  worst_g2  1
    MARKER    'MARKER'                 'INTORG'
    over2.past_g2  over2.open_g2  -100
    over2.past_g2  over1.full_g2  -10
    MARKER    'MARKER'                 'INTEND'
* goal g3 (decreasing.yaml:22)
    over1_g3  objective  0.5
    over1_g3  goal_g3   -1
    over1_g3  over1.full_g3  1
    over1_g3  worst_g3  2
    over2_g3  objective  0.25
    over2_g3  goal_g3   -1
    over2_g3  over2.open_g3  1
    over2_g3  worst_g3  1
    MARKER    'MARKER'                 'INTORG'
    over2.past_g3  over2.open_g3  -100
    over2.past_g3  over1.full_g3  -10
    MARKER    'MARKER'                 'INTEND'
* level level1
    D_level1  objective  0.75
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
 UP BND       under1_g1  10
 UP BND       under2_g1  80
 LO BND       under2.past_g1  0
 UP BND       under2.past_g1  1
 UP BND       over1_g2  10
 UP BND       over2_g2  100
 LO BND       over2.past_g2  0
 UP BND       over2.past_g2  1
 UP BND       over1_g3  10
 UP BND       over2_g3  100
 LO BND       over2.past_g3  0
 UP BND       over2.past_g3  1
ENDATA
