Minimize
 o: -6 y + 5 n1 + n2
Subject To
 r0: -6 y - 2 n1 - 6 n2 <= 2
 r1: 6 y + 2 n1 - 6 n2 = 9
Bounds
 -2 <= y <= 5
 1 <= n1 <= 4
 -2 <= n2 <= 3
General
 n1 n2
SOS
 s: S2:: n2:1 n1:2 y:3
End
