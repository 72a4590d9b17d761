\ Problem name: goals
\ A goal program in the compact formulation, written by egpgen.
\ D is the largest goal penalty and Z is their total.
\ Priority 1 minimises 0 D + 1 Z
Minimize
 objective: + 0 x_buy.rice + 0 x_buy.beans + under1_enough
Subject To
\ constraint cost (goals.yaml:7)
\   expr: sum(i.price * buy[i] for i in items) <= budget
 c_cost: + 2 x_buy.rice + 4 x_buy.beans <= 4
\ goal enough (goals.yaml:9)
\   expr: sum(buy[i] for i in items) >= need
 goal_enough: + x_buy.rice + x_buy.beans + under1_enough >= 10
End
