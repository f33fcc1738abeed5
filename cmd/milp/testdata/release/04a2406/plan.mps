NAME          plan
OBJSENSE
    MAX
ROWS
 N  obj
 L  wood
 L  hours
 G  _sets
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    chairs    obj       20
    chairs    wood      2              hours     3
    chairs    _sets     1
    tables    obj       45
    tables    wood      5              hours     4
    tables    _sets     -2
    overtime  obj       -100
    overtime  hours     -30
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       wood      61
    RHS       hours     50
BOUNDS
 LO BND       chairs    0
 PL BND       chairs
 LO BND       tables    0
 PL BND       tables
 BV BND       overtime
ENDATA
