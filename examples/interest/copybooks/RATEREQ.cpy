       01  :P:-RATE-REQUEST.
           05  :P:-PRODUCT         PIC X(4).
           05  :P:-RATE            PIC 99V999 COMP-3.
