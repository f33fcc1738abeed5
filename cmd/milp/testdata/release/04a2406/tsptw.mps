NAME          tsptw
ROWS
 N  obj
 E  leave[0]
 E  reach[1]
 E  leave[1]
 E  reach[2]
 E  leave[2]
 E  reach[3]
 E  leave[3]
 E  reach[4]
 E  leave[4]
 E  reach[5]
 L  window[1,2]
 L  window[1,4]
 L  window[1,5]
 L  window[2,1]
 L  window[2,3]
 L  window[2,4]
 L  window[2,5]
 L  window[3,1]
 L  window[3,2]
 L  window[3,4]
 L  window[4,1]
 L  window[4,2]
 L  window[4,3]
 L  window[4,5]
 L  time[1]
 L  time[2]
 L  time[3]
 L  time[4]
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    x[0,2]    obj       30
    x[0,2]    leave[0]  1              reach[2]  1
    x[0,2]    time[2]   30
    x[0,3]    obj       21
    x[0,3]    leave[0]  1              reach[3]  1
    x[0,3]    time[3]   21
    x[0,4]    obj       18
    x[0,4]    leave[0]  1              reach[4]  1
    x[0,4]    time[4]   18
    x[1,2]    obj       16.5
    x[1,2]    leave[1]  1              reach[2]  1
    x[1,2]    window[1,2]  -5.500000010000136   time[1]   -48
    x[1,2]    time[2]   64.5
    x[1,4]    obj       31
    x[1,4]    leave[1]  1              reach[4]  1
    x[1,4]    window[1,4]  -41.000000010000235   time[1]   -48
    x[1,4]    time[4]   79
    x[1,5]    obj       14
    x[1,5]    leave[1]  1              reach[5]  1
    x[1,5]    window[1,5]  -42.00000001000018   time[1]   -48
    x[2,1]    obj       15
    x[2,1]    reach[1]  1              leave[2]  1
    x[2,1]    window[2,1]  -40.000000010000136   time[1]   45
    x[2,1]    time[2]   -30
    x[2,3]    obj       11
    x[2,3]    leave[2]  1              reach[3]  1
    x[2,3]    window[2,3]  -4.000000010000093   time[2]   -30
    x[2,3]    time[3]   41
    x[2,4]    obj       22.5
    x[2,4]    leave[2]  1              reach[4]  1
    x[2,4]    window[2,4]  -40.000000010000136   time[2]   -30
    x[2,4]    time[4]   52.5
    x[2,5]    obj       28
    x[2,5]    leave[2]  1              reach[5]  1
    x[2,5]    window[2,5]  -40.000000010000136   time[2]   -30
    x[3,1]    obj       27
    x[3,1]    reach[1]  1              leave[3]  1
    x[3,1]    window[3,1]  -24.000000010000093   time[1]   48
    x[3,1]    time[3]   -21
    x[3,2]    obj       12
    x[3,2]    reach[2]  1              leave[3]  1
    x[3,2]    window[3,2]  -24.000000010000093   time[2]   33
    x[3,2]    time[3]   -21
    x[3,4]    obj       9
    x[3,4]    leave[3]  1              reach[4]  1
    x[3,4]    window[3,4]  -24.000000010000093   time[3]   -21
    x[3,4]    time[4]   30
    x[4,1]    obj       30
    x[4,1]    reach[1]  1              leave[4]  1
    x[4,1]    window[4,1]  -42.00000001000018   time[1]   48
    x[4,1]    time[4]   -18
    x[4,2]    obj       24
    x[4,2]    reach[2]  1              leave[4]  1
    x[4,2]    window[4,2]  -28.000000010000136   time[2]   42
    x[4,2]    time[4]   -18
    x[4,3]    obj       10.5
    x[4,3]    reach[3]  1              leave[4]  1
    x[4,3]    window[4,3]  -16.500000010000093   time[3]   28.5
    x[4,3]    time[4]   -18
    x[4,5]    obj       19
    x[4,5]    leave[4]  1              reach[5]  1
    x[4,5]    window[4,5]  -102.00000001000024   time[4]   -18
    MARKER    'MARKER'                 'INTEND'
    y[1,2]    window[1,2]  1              time[1]   -1
    y[1,2]    time[2]   1
    y[1,4]    window[1,4]  1              time[1]   -1
    y[1,4]    time[4]   1
    y[1,5]    window[1,5]  1              time[1]   -1
    y[2,1]    window[2,1]  1              time[1]   1
    y[2,1]    time[2]   -1
    y[2,3]    window[2,3]  1              time[2]   -1
    y[2,3]    time[3]   1
    y[2,4]    window[2,4]  1              time[2]   -1
    y[2,4]    time[4]   1
    y[2,5]    window[2,5]  1              time[2]   -1
    y[3,1]    window[3,1]  1              time[1]   1
    y[3,1]    time[3]   -1
    y[3,2]    window[3,2]  1              time[2]   1
    y[3,2]    time[3]   -1
    y[3,4]    window[3,4]  1              time[3]   -1
    y[3,4]    time[4]   1
    y[4,1]    window[4,1]  1              time[1]   1
    y[4,1]    time[4]   -1
    y[4,2]    window[4,2]  1              time[2]   1
    y[4,2]    time[4]   -1
    y[4,3]    window[4,3]  1              time[3]   1
    y[4,3]    time[4]   -1
    y[4,5]    window[4,5]  1              time[4]   -1
RHS
    RHS       leave[0]  1
    RHS       reach[1]  1
    RHS       leave[1]  1
    RHS       reach[2]  1
    RHS       leave[2]  1
    RHS       reach[3]  1
    RHS       leave[3]  1
    RHS       reach[4]  1
    RHS       leave[4]  1
    RHS       reach[5]  1
BOUNDS
 BV BND       x[0,2]
 BV BND       x[0,3]
 BV BND       x[0,4]
 BV BND       x[1,2]
 BV BND       x[1,4]
 BV BND       x[1,5]
 BV BND       x[2,1]
 BV BND       x[2,3]
 BV BND       x[2,4]
 BV BND       x[2,5]
 BV BND       x[3,1]
 BV BND       x[3,2]
 BV BND       x[3,4]
 BV BND       x[4,1]
 BV BND       x[4,2]
 BV BND       x[4,3]
 BV BND       x[4,5]
 LO BND       y[1,2]    0
 UP BND       y[1,2]    5.500000010000136
 LO BND       y[1,4]    0
 UP BND       y[1,4]    41.000000010000235
 LO BND       y[1,5]    0
 UP BND       y[1,5]    42.00000001000018
 LO BND       y[2,1]    0
 UP BND       y[2,1]    40.000000010000136
 LO BND       y[2,3]    0
 UP BND       y[2,3]    4.000000010000093
 LO BND       y[2,4]    0
 UP BND       y[2,4]    40.000000010000136
 LO BND       y[2,5]    0
 UP BND       y[2,5]    40.000000010000136
 LO BND       y[3,1]    0
 UP BND       y[3,1]    24.000000010000093
 LO BND       y[3,2]    0
 UP BND       y[3,2]    24.000000010000093
 LO BND       y[3,4]    0
 UP BND       y[3,4]    24.000000010000093
 LO BND       y[4,1]    0
 UP BND       y[4,1]    42.00000001000018
 LO BND       y[4,2]    0
 UP BND       y[4,2]    28.000000010000136
 LO BND       y[4,3]    0
 UP BND       y[4,3]    16.500000010000093
 LO BND       y[4,5]    0
 UP BND       y[4,5]    102.00000001000024
ENDATA
