      * One record an account, RECFM F.
       01  ACCOUNT.
           05  ACCOUNT-ID          PIC 9(8).
           05  HOLDER              PIC X(20).
           05  MOVEMENT            PIC S9(9)V99 COMP-3.
           05  POSTINGS            PIC 9(4) COMP.
           05  FILLER              PIC X(4).
