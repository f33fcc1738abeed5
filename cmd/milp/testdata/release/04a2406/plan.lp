\ Problem name: plan
Maximize
 obj: + 20 chairs + 45 tables - 100 overtime
Subject To
 wood: + 2 chairs + 5 tables <= 61
 hours: + 3 chairs + 4 tables - 30 overtime <= 50
 sets: + chairs - 2 tables >= 0
Binaries
 overtime
Generals
 chairs tables
End
