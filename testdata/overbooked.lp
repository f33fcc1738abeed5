\ Problem name: overbooked
Maximize
 profit: 20 chairs + 45 tables
Subject To
 wood: 2 chairs + 5 tables <= 61
 chair_orders: chairs >= 18
 table_orders: tables >= 6
Generals
 chairs tables
End
