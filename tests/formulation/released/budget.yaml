variables: {clinics: , schools: , hours: {upper: 100000}}
constraints: {money: clinics + schools <= 2000000000}
goals:
  care: {expr: clinics >= 1500000000, normalize: percent, weight: 100}
  learning: {expr: schools >= 800000000, normalize: percent, weight: 100}
  staffing: {expr: hours >= 42, weight: 20}
  overtime: {expr: hours, over: [{at: 40, slope: 1, jump: 15}]}
