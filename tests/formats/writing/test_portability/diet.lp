\ Problem name: Daily_diet
\ Daily diet
\ Made-up data for Sao Paulo.
Minimize
 objective: + 0 x_ration.Beans + 0 x_ration.Rice_white + 0 x_crates
   + 2 under1_intake.Protein_g + 5 under1.past_intake.Protein_g
   + 0.25 under1_intake.Energy + 5 under1.past_intake.Energy + 1.5 objective.constant
Subject To
\ constraint cost (diet.yaml:7)
\   1 <= sum(f.price * ration[f] for f in foods) <= 6
 c_cost.lo: + 1.5 x_ration.Beans + 0.5 x_ration.Rice_white >= 1
 c_cost.hi: + 1.5 x_ration.Beans + 0.5 x_ration.Rice_white <= 6
\ constraint packing (diet.yaml:8)
\   sum(ration[f] for f in foods) <= 2 crates
 c_packing: + x_ration.Beans + x_ration.Rice_white - 2 x_crates <= 0
\ goal intake (diet.yaml:10)
\   for: n in needs
\   expr: sum(f[n] * ration[f] for f in foods)
 goal_intake.Protein_g: + 21 x_ration.Beans + 7 x_ration.Rice_white
   + under1_intake.Protein_g >= 90
 under1.link_intake.Protein_g: + under1_intake.Protein_g
   - 20 under1.past_intake.Protein_g <= 0
 goal_intake.Energy: + 340 x_ration.Beans + 360 x_ration.Rice_white
   + under1_intake.Energy >= 2000
 under1.link_intake.Energy: + under1_intake.Energy
   - 600 under1.past_intake.Energy <= 0
Bounds
\ variable ration (diet.yaml:4)
\   for: f in foods
 0 <= x_ration.Beans <= 3
\ variable crates (diet.yaml:5)
\   type: integer
\   upper: 7.5
 0 <= x_crates <= 7
\ goal intake (diet.yaml:10)
 0 <= under1_intake.Protein_g <= 20
 0 <= under1.past_intake.Protein_g <= 1
 0 <= under1_intake.Energy <= 600
 0 <= under1.past_intake.Energy <= 1
\ objective.constant: fixed at 1, to carry the objective's constant
 objective.constant = 1
Generals
 x_crates
 under1.past_intake.Protein_g
 under1.past_intake.Energy
End
