       01  ACCOUNT.
           05  ACCT-ID         PIC X(6).
           05  ACCT-NAME       PIC X(20).
           05  ACCT-OPENING    PIC S9(9)V99 COMP-3.
           05  ACCT-MOVEMENT   PIC S9(9)V99 COMP-3.
           05  ACCT-POSTINGS   PIC S9(4) COMP.
