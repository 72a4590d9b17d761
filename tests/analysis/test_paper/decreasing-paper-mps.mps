* A goal program in the paper formulation, written by egpgen.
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
 E  under1_g1
 E  under2_g1
 L  under2.open_g1
 L  under2.shut_g1
 L  worst_g1
* goal g2 (decreasing.yaml:21)
*   expr: 4 x1 + 3 x2 + 3.5 x3
*   over: [{at: 110, slope: 2}, {at: 120, slope: 1}]
*   scale: at_most_110
 E  over1_g2
 E  over2_g2
 L  over2.open_g2
 L  over2.shut_g2
 L  worst_g2
* goal g3 (decreasing.yaml:22)
*   expr: 3.5 x1 + 5 x2 + 3.5 x3
*   over: [{at: 110, slope: 2}, {at: 120, slope: 1}]
*   scale: at_most_110
 E  over1_g3
 E  over2_g3
 L  over2.open_g3
 L  over2.shut_g3
 L  worst_g3
* level level1
 E  total_level1
COLUMNS
* variable x1 (decreasing.yaml:6)
    x_x1      under1_g1  3
    x_x1      under2_g1  3
    x_x1      over1_g2  4
    x_x1      over2_g2  4
    x_x1      over1_g3  3.5
    x_x1      over2_g3  3.5
* variable x2 (decreasing.yaml:7)
*   lower: 4
    x_x2      c_mix     1
    x_x2      under1_g1  2.5
    x_x2      under2_g1  2.5
    x_x2      over1_g2  3
    x_x2      over2_g2  3
    x_x2      over1_g3  5
    x_x2      over2_g3  5
* variable x3 (decreasing.yaml:8)
    x_x3      c_mix     1
    x_x3      under1_g1  2.5
    x_x3      under2_g1  2.5
    x_x3      over1_g2  3.5
    x_x3      over2_g2  3.5
    x_x3      over1_g3  3.5
    x_x3      over2_g3  3.5
* goal g1 (decreasing.yaml:18)
    under1.n_g1  objective  0.5
    under1.n_g1  under1_g1  1
    under1.n_g1  worst_g1  2
    under1.n_g1  total_level1  2
    under2.n_g1  objective  -0.25
    under2.n_g1  under2_g1  1
    under2.n_g1  under2.open_g1  1
    under2.n_g1  worst_g1  -1
    under2.n_g1  total_level1  -1
    under1.p_g1  under1_g1  -1
    under2.p_g1  under2_g1  -1
    under2.p_g1  under2.shut_g1  1
    MARKER    'MARKER'                 'INTORG'
    under2.past_g1  under2.open_g1  -80
    under2.past_g1  under2.shut_g1  100
    MARKER    'MARKER'                 'INTEND'
* goal g2 (decreasing.yaml:21)
    over1.n_g2  over1_g2  1
    over2.n_g2  over2_g2  1
    over2.n_g2  over2.shut_g2  1
    over1.p_g2  objective  0.5
    over1.p_g2  over1_g2  -1
    over1.p_g2  worst_g2  2
    over1.p_g2  total_level1  2
    over2.p_g2  objective  -0.25
    over2.p_g2  over2_g2  -1
    over2.p_g2  over2.open_g2  1
    over2.p_g2  worst_g2  -1
    over2.p_g2  total_level1  -1
    MARKER    'MARKER'                 'INTORG'
    over2.past_g2  over2.open_g2  -100
    over2.past_g2  over2.shut_g2  108
    MARKER    'MARKER'                 'INTEND'
* goal g3 (decreasing.yaml:22)
    over1.n_g3  over1_g3  1
    over2.n_g3  over2_g3  1
    over2.n_g3  over2.shut_g3  1
    over1.p_g3  objective  0.5
    over1.p_g3  over1_g3  -1
    over1.p_g3  worst_g3  2
    over1.p_g3  total_level1  2
    over2.p_g3  objective  -0.25
    over2.p_g3  over2_g3  -1
    over2.p_g3  over2.open_g3  1
    over2.p_g3  worst_g3  -1
    over2.p_g3  total_level1  -1
    MARKER    'MARKER'                 'INTORG'
    over2.past_g3  over2.open_g3  -100
    over2.past_g3  over2.shut_g3  100
    MARKER    'MARKER'                 'INTEND'
* level level1
    D_level1  objective  0.75
    D_level1  worst_g1  -1
    D_level1  worst_g2  -1
    D_level1  worst_g3  -1
    Z_level1  total_level1  -1
RHS
    RHS       c_mix     10
    RHS       under1_g1  100
    RHS       under2_g1  90
    RHS       under2.shut_g1  100
    RHS       over1_g2  110
    RHS       over2_g2  120
    RHS       over2.shut_g2  108
    RHS       over1_g3  110
    RHS       over2_g3  120
    RHS       over2.shut_g3  100
BOUNDS
 LO BND       x_x2      4
 LO BND       under2.past_g1  0
 UP BND       under2.past_g1  1
 LO BND       over2.past_g2  0
 UP BND       over2.past_g2  1
 LO BND       over2.past_g3  0
 UP BND       over2.past_g3  1
ENDATA
