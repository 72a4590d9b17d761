* Daily diet
* Made-up data for Sao Paulo.
NAME          Daily_diet FREE
ROWS
 N  objective
* constraint cost (diet.yaml:7)
*   1 <= sum(f.price * ration[f] for f in foods) <= 6
 G  c_cost
* constraint packing (diet.yaml:8)
*   sum(ration[f] for f in foods) <= 2 crates
 L  c_packing
* goal intake (diet.yaml:10)
*   for: n in needs
*   expr: sum(f[n] * ration[f] for f in foods)
 G  goal_intake.Protein_g
 L  under1.link_intake.Protein_g
 G  goal_intake.Energy
 L  under1.link_intake.Energy
COLUMNS
* variable ration (diet.yaml:4)
*   for: f in foods
    x_ration.Beans  c_cost    1.5
    x_ration.Beans  c_packing  1
    x_ration.Beans  goal_intake.Protein_g  21
    x_ration.Beans  goal_intake.Energy  340
    x_ration.Rice_white  c_cost    0.5
    x_ration.Rice_white  c_packing  1
    x_ration.Rice_white  goal_intake.Protein_g  7
    x_ration.Rice_white  goal_intake.Energy  360
* variable crates (diet.yaml:5)
*   type: integer
*   upper: 7.5
    MARKER    'MARKER'                 'INTORG'
    x_crates  c_packing  -2
    MARKER    'MARKER'                 'INTEND'
* goal intake (diet.yaml:10)
    under1_intake.Protein_g  objective  2
    under1_intake.Protein_g  goal_intake.Protein_g  1
    under1_intake.Protein_g  under1.link_intake.Protein_g  1
    MARKER    'MARKER'                 'INTORG'
    under1.past_intake.Protein_g  objective  5
    under1.past_intake.Protein_g  under1.link_intake.Protein_g  -20
    MARKER    'MARKER'                 'INTEND'
    under1_intake.Energy  objective  0.25
    under1_intake.Energy  goal_intake.Energy  1
    under1_intake.Energy  under1.link_intake.Energy  1
    MARKER    'MARKER'                 'INTORG'
    under1.past_intake.Energy  objective  5
    under1.past_intake.Energy  under1.link_intake.Energy  -600
    MARKER    'MARKER'                 'INTEND'
* objective.constant: fixed at 1, to carry the objective's constant
    objective.constant  objective  1.5
RHS
    RHS       c_cost    1
    RHS       goal_intake.Protein_g  90
    RHS       goal_intake.Energy  2000
RANGES
    RNG       c_cost    5
BOUNDS
 UP BND       x_ration.Beans  3
 LO BND       x_crates  0
 UP BND       x_crates  7
 UP BND       under1_intake.Protein_g  20
 LO BND       under1.past_intake.Protein_g  0
 UP BND       under1.past_intake.Protein_g  1
 UP BND       under1_intake.Energy  600
 LO BND       under1.past_intake.Energy  0
 UP BND       under1.past_intake.Energy  1
 FX BND       objective.constant  1
ENDATA
