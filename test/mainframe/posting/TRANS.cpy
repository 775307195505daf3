       01  TRANS.
           05  TRAN-ACCOUNT    PIC X(6).
           05  TRAN-AMOUNT     PIC S9(7)V99 SIGN LEADING SEPARATE.
           05  TRAN-MEMO       PIC X(24).
