* A goal program in the compact formulation, written by egpgen.
* D is the largest goal penalty and Z is their total.
* Priority 1 minimises 0.5 D + 0.5 Z
NAME          increasing FREE
ROWS
 N  objective
* constraint mix (increasing.yaml:11)
*   expr: x2 + x3 >= 10
 G  c_mix
* goal g1 (increasing.yaml:18)
*   expr: 3 x1 + 2.5 x2 + 2.5 x3
*   under: [{at: 100, slope: 1}, {at: 90, slope: 2}]
 G  goal_g1
 L  worst_g1
* goal g2 (increasing.yaml:21)
*   expr: 4 x1 + 3 x2 + 3.5 x3
*   over: [{at: 110, slope: 1}, {at: 120, slope: 2}]
*   scale: at_most_110
 L  goal_g2
 L  worst_g2
* goal g3 (increasing.yaml:22)
*   expr: 3.5 x1 + 5 x2 + 3.5 x3
*   over: [{at: 110, slope: 1}, {at: 120, slope: 2}]
*   scale: at_most_110
 L  goal_g3
 L  worst_g3
COLUMNS
* variable x1 (increasing.yaml:6)
    x_x1      goal_g1   3
    x_x1      goal_g2   4
    x_x1      goal_g3   3.5
* variable x2 (increasing.yaml:7)
*   lower: 4
    x_x2      c_mix     1
    x_x2      goal_g1   2.5
    x_x2      goal_g2   3
    x_x2      goal_g3   5
* variable x3 (increasing.yaml:8)
    x_x3      c_mix     1
    x_x3      goal_g1   2.5
    x_x3      goal_g2   3.5
    x_x3      goal_g3   3.5
* goal g1 (increasing.yaml:18)
    under1_g1  objective  0.5
    under1_g1  goal_g1   1
    under1_g1  worst_g1  1
    under2_g1  objective  1
    under2_g1  goal_g1   1
    under2_g1  worst_g1  2
* goal g2 (increasing.yaml:21)
    over1_g2  objective  0.5
    over1_g2  goal_g2   -1
    over1_g2  worst_g2  1
    over2_g2  objective  1
    over2_g2  goal_g2   -1
    over2_g2  worst_g2  2
* goal g3 (increasing.yaml:22)
    over1_g3  objective  0.5
    over1_g3  goal_g3   -1
    over1_g3  worst_g3  1
    over2_g3  objective  1
    over2_g3  goal_g3   -1
    over2_g3  worst_g3  2
* level level1
    D_level1  objective  0.5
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
 UP BND       over1_g2  10
 UP BND       over1_g3  10
ENDATA
