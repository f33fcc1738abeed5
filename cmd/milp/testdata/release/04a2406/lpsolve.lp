/* plan */
max: +20 chairs +45 tables -100 overtime;

wood: +2 chairs +5 tables <= 61;
hours: +3 chairs +4 tables -30 overtime <= 50;
x_sets: +chairs -2 tables >= 0;

0 <= overtime <= 1;

int chairs, tables, overtime;
