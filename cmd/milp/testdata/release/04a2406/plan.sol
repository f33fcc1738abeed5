# Objective value = 485
chairs 18
tables 5
overtime 1
