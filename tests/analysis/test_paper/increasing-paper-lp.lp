\ Problem name: increasing
\ A goal program in the paper formulation, written by egpgen.
\ D is the largest goal penalty and Z is their total.
\ Priority 1 minimises 0.5 D + 0.5 Z
Minimize
 objective: + 0 x_x1 + 0 x_x2 + 0 x_x3 + 0.5 under1.n_g1
   + 0.5 under2.n_g1 + 0 under1.p_g1 + 0 under2.p_g1 + 0 over1.n_g2 + 0 over2.n_g2
   + 0.5 over1.p_g2 + 0.5 over2.p_g2 + 0 over1.n_g3 + 0 over2.n_g3
   + 0.5 over1.p_g3 + 0.5 over2.p_g3 + 0.5 D_level1 + 0 Z_level1
Subject To
\ constraint mix (increasing.yaml:11)
\   expr: x2 + x3 >= 10
 c_mix: + x_x2 + x_x3 >= 10
\ goal g1 (increasing.yaml:18)
\   expr: 3 x1 + 2.5 x2 + 2.5 x3
\   under: [{at: 100, slope: 1}, {at: 90, slope: 2}]
 under1_g1: + 3 x_x1 + 2.5 x_x2 + 2.5 x_x3 + under1.n_g1 - under1.p_g1 = 100
 under2_g1: + 3 x_x1 + 2.5 x_x2 + 2.5 x_x3 + under2.n_g1 - under2.p_g1 = 90
 worst_g1: + under1.n_g1 + under2.n_g1 - D_level1 <= 0
\ goal g2 (increasing.yaml:21)
\   expr: 4 x1 + 3 x2 + 3.5 x3
\   over: [{at: 110, slope: 1}, {at: 120, slope: 2}]
\   scale: at_most_110
 over1_g2: + 4 x_x1 + 3 x_x2 + 3.5 x_x3 + over1.n_g2 - over1.p_g2 = 110
 over2_g2: + 4 x_x1 + 3 x_x2 + 3.5 x_x3 + over2.n_g2 - over2.p_g2 = 120
 worst_g2: + over1.p_g2 + over2.p_g2 - D_level1 <= 0
\ goal g3 (increasing.yaml:22)
\   expr: 3.5 x1 + 5 x2 + 3.5 x3
\   over: [{at: 110, slope: 1}, {at: 120, slope: 2}]
\   scale: at_most_110
 over1_g3: + 3.5 x_x1 + 5 x_x2 + 3.5 x_x3 + over1.n_g3 - over1.p_g3 = 110
 over2_g3: + 3.5 x_x1 + 5 x_x2 + 3.5 x_x3 + over2.n_g3 - over2.p_g3 = 120
 worst_g3: + over1.p_g3 + over2.p_g3 - D_level1 <= 0
\ level level1
 total_level1: + under1.n_g1 + under2.n_g1 + over1.p_g2 + over2.p_g2
   + over1.p_g3 + over2.p_g3 - Z_level1 = 0
Bounds
\ variable x2 (increasing.yaml:7)
\   lower: 4
 4 <= x_x2 <= +inf
End
