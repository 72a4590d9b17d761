\ Problem name: decreasing
\ A goal program in the compact formulation, written by egpgen.
\ D is the largest goal penalty and Z is their total.
\ Priority 1 minimises 0.75 D + 0.25 Z
Minimize
 objective: + 0 x_x1 + 0 x_x2 + 0 x_x3 + 0.5 under1_g1 + 0.25 under2_g1
   + 0 under2.past_g1 + 0.5 over1_g2 + 0.25 over2_g2 + 0 over2.past_g2
   + 0.5 over1_g3 + 0.25 over2_g3 + 0 over2.past_g3 + 0.75 D_level1
Subject To
\ constraint mix (decreasing.yaml:11)
\   expr: x2 + x3 >= 10
 c_mix: + x_x2 + x_x3 >= 10
\ goal g1 (decreasing.yaml:18)
\   expr: 3 x1 + 2.5 x2 + 2.5 x3
\   under: [{at: 100, slope: 2}, {at: 90, slope: 1}]
 goal_g1: + 3 x_x1 + 2.5 x_x2 + 2.5 x_x3 + under1_g1 + under2_g1 >= 100
 under2.open_g1: + under2_g1 - 80 under2.past_g1 <= 0
 under1.full_g1: + under1_g1 - 10 under2.past_g1 >= 0
 worst_g1: + 2 under1_g1 + under2_g1 - D_level1 <= 0
\ goal g2 (decreasing.yaml:21)
\   expr: 4 x1 + 3 x2 + 3.5 x3
\   over: [{at: 110, slope: 2}, {at: 120, slope: 1}]
\   scale: at_most_110
 goal_g2: + 4 x_x1 + 3 x_x2 + 3.5 x_x3 - over1_g2 - over2_g2 <= 110
 over2.open_g2: + over2_g2 - 100 over2.past_g2 <= 0
 over1.full_g2: + over1_g2 - 10 over2.past_g2 >= 0
 worst_g2: + 2 over1_g2 + over2_g2 - D_level1 <= 0
\ goal g3 (decreasing.yaml:22)
\   expr: 3.5 x1 + 5 x2 + 3.5 x3
\   over: [{at: 110, slope: 2}, {at: 120, slope: 1}]
\   scale: at_most_110
 goal_g3: + 3.5 x_x1 + 5 x_x2 + 3.5 x_x3 - over1_g3 - over2_g3 <= 110
 over2.open_g3: + over2_g3 - 100 over2.past_g3 <= 0
 over1.full_g3: + over1_g3 - 10 over2.past_g3 >= 0
 worst_g3: + 2 over1_g3 + over2_g3 - D_level1 <= 0
Bounds
\ variable x2 (decreasing.yaml:7)
\   lower: 4
 4 <= x_x2 <= +inf
\ goal g1 (decreasing.yaml:18)
 0 <= under1_g1 <= 10
 0 <= under2_g1 <= 80
 0 <= under2.past_g1 <= 1
\ goal g2 (decreasing.yaml:21)
 0 <= over1_g2 <= 10
 0 <= over2_g2 <= 100
 0 <= over2.past_g2 <= 1
\ goal g3 (decreasing.yaml:22)
 0 <= over1_g3 <= 10
 0 <= over2_g3 <= 100
 0 <= over2.past_g3 <= 1
Generals
 under2.past_g1
 over2.past_g2
 over2.past_g3
End
