      * The day's postings and one trailer, RECFM V.
       01  JOURNAL.
           05  KIND                PIC X.
               88  IS-POSTING      VALUE 'P'.
               88  IS-TRAILER      VALUE 'T'.
           05  POSTING.
               10  POSTING-ID      PIC 9(6).
               10  ACCOUNT-ID      PIC 9(8).
               10  AMOUNT          PIC S9(9)V99 COMP-3.
           05  TRAILER REDEFINES POSTING.
               10  POSTINGS        PIC 9(9) COMP.
               10  TOTAL           PIC S9(11)V99 COMP-3.
