\ Problem name: increasing
\ A goal program in the compact formulation, written by egpgen.
\ D is the largest goal penalty and Z is their total.
\ Priority 1 minimises 0.5 D + 0.5 Z
Minimize
 objective: + 0 x_x1 + 0 x_x2 + 0 x_x3 + 0.5 under1_g1 + under2_g1
   + 0.5 over1_g2 + over2_g2 + 0.5 over1_g3 + over2_g3 + 0.5 D_level1
Subject To
\ constraint mix (increasing.yaml:11)
\   expr: x2 + x3 >= 10
 c_mix: + x_x2 + x_x3 >= 10
\ goal g1 (increasing.yaml:18)
\   expr: 3 x1 + 2.5 x2 + 2.5 x3
\   under: [{at: 100, slope: 1}, {at: 90, slope: 2}]
 goal_g1: + 3 x_x1 + 2.5 x_x2 + 2.5 x_x3 + under1_g1 + under2_g1 >= 100
 worst_g1: + under1_g1 + 2 under2_g1 - D_level1 <= 0
\ goal g2 (increasing.yaml:21)
\   expr: 4 x1 + 3 x2 + 3.5 x3
\   over: [{at: 110, slope: 1}, {at: 120, slope: 2}]
\   scale: at_most_110
 goal_g2: + 4 x_x1 + 3 x_x2 + 3.5 x_x3 - over1_g2 - over2_g2 <= 110
 worst_g2: + over1_g2 + 2 over2_g2 - D_level1 <= 0
\ goal g3 (increasing.yaml:22)
\   expr: 3.5 x1 + 5 x2 + 3.5 x3
\   over: [{at: 110, slope: 1}, {at: 120, slope: 2}]
\   scale: at_most_110
 goal_g3: + 3.5 x_x1 + 5 x_x2 + 3.5 x_x3 - over1_g3 - over2_g3 <= 110
 worst_g3: + over1_g3 + 2 over2_g3 - D_level1 <= 0
Bounds
\ variable x2 (increasing.yaml:7)
\   lower: 4
 4 <= x_x2 <= +inf
\ goal g1 (increasing.yaml:18)
 0 <= under1_g1 <= 10
\ goal g2 (increasing.yaml:21)
 0 <= over1_g2 <= 10
\ goal g3 (increasing.yaml:22)
 0 <= over1_g3 <= 10
End
