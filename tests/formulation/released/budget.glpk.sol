c Problem:    budget
c Rows:       6
c Columns:    8
c Non-zeros:  12
c Status:     INTEGER OPTIMAL
c Objective:  objective = 2017 (MINimum)
c
s mip 6 8 o 2017
i 1 2000000000
i 2 1500000000
i 3 800000000
i 4 42
i 5 40
i 6 -99958
j 1 1200000000
j 2 800000000
j 3 42
j 4 300000000
j 5 0
j 6 0
j 7 2
j 8 1
e o f
