C     Back substitution, in fixed form. Each unknown needs the later
C     ones, but the column update inside is parallel.
      SUBROUTINE BACK(N, U, LDU, X)
      INTEGER N, LDU, I, J
      DOUBLE PRECISION U(LDU, *), X(*)
      DO 20 J = N, 1, -1
         X(J) = X(J) / U(J, J)
         DO 10 I = 1, J - 1
            X(I) = X(I) - X(J) * U(I, J)
   10    CONTINUE
   20 CONTINUE
      END
