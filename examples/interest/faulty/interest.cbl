      * Adds interest to a balance, at the yearly rate that RATES gives
      * for the account's product. A year has 365 days.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. INTEREST.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       COPY RATEREQ REPLACING ==:P:== BY ==WS==.
       LINKAGE SECTION.
       01  ACCOUNT.
           05  PRODUCT             PIC X(4).
           05  BALANCE             PIC S9(9)V99 COMP-3.
       01  ACCRUAL.
           05  DAYS                PIC 9(3).
           05  INTEREST-DUE        PIC S9(7)V99 COMP-3.
           05  OUTCOME             PIC X(12).
       PROCEDURE DIVISION USING ACCOUNT ACCRUAL.
           MOVE PRODUCT TO WS-PRODUCT
           MOVE ZERO TO WS-RATE INTEREST-DUE
           CALL "RATES" USING WS-RATE-REQUEST
           IF RETURN-CODE NOT = 0
               MOVE "NO RATE" TO OUTCOME
               MOVE 8 TO RETURN-CODE
               GOBACK
           END-IF
           COMPUTE INTEREST-DUE
               = BALANCE * WS-RATE * DAYS / 36500
           ADD INTEREST-DUE TO BALANCE
           MOVE "POSTED" TO OUTCOME
           GOBACK.
