C     Fixed-form Fortran in the spellings of old libraries.
C     Model-labelled.

C     The BLAS way to walk two vectors.
      SUBROUTINE AXPY(N, DA, DX, INCX, DY, INCY)
      DOUBLE PRECISION DA, DX(*), DY(*)
      IF (N .LE. 0) RETURN
      IF (INCX .EQ. 1 .AND. INCY .EQ. 1) GO TO 20
      IX = 1
      IY = 1
      IF (INCX .LT. 0) IX = (1-N)*INCX + 1
      IF (INCY .LT. 0) IY = (1-N)*INCY + 1
      DO 10 I = 1, N                   ! expect conditional linear=ix,iy
         DY(IY) = DY(IY) + DA*DX(IX)
         IX = IX + INCX
         IY = IY + INCY
   10 CONTINUE
      RETURN
   20 DO 30 I = 1, N                   ! expect parallel
   30 DY(I) = DY(I) + DA*DX(I)
      END

C     Arithmetic IF, computed GO TO and a backward jump.
      SUBROUTINE JUMPS(A, K, N)
      DIMENSION A(N), K(N)
      DO 40 I = 1, N                   ! expect parallel private=t
         IF (A(I)) 10, 20, 20
   10    T = -1.0
         GO TO 30
   20    T = 1.0
   30    A(I) = T
   40 CONTINUE
      DO 80 I = 1, N                   ! expect parallel private=u
         U = 0.0
         GO TO (50, 60), K(I)
   50    U = 1.0
   60    A(I) = U
   80 CONTINUE
      V = 0.0
      DO 120 I = 1, N                  ! expect serial|unknown
         GO TO (90, 100), K(I)
         GO TO 110
   90    V = 1.0
         GO TO 110
  100    V = 2.0
  110    A(I) = V
  120 CONTINUE
      DO 140 I = 1, N                  ! expect parallel private=x
         X = A(I)
  130    X = X / 2.0
         IF (X .GT. 1.0) GO TO 130
         A(I) = X
  140 CONTINUE
      END

C     A maximum kept by jumping over the assignment.
      SUBROUTINE PEAK(A, N, BIG)
      DIMENSION A(N)
      DO 10 I = 1, N                   ! expect parallel reduction=max:big
         IF (ABS(A(I)) .LE. BIG) GO TO 10
         BIG = ABS(A(I))
   10 CONTINUE
      END

C     An arithmetic IF guards the loop.
      SUBROUTINE ABOVE(A, N, K)
      DIMENSION A(*)
      IF (K - N) 30, 10, 10
   10 DO 20 I = 1, N                   ! expect parallel
   20 A(I+K) = A(I)
   30 RETURN
      END

C     A later trip round the GO TO changes the offset.
      SUBROUTINE BACK(A, N)
      DIMENSION A(*)
      K = 0
    5 DO 10 I = 1, N                   ! expect conditional|serial
   10 A(I+K) = A(I)
      K = K + 1
      IF (K .LT. 3) GO TO 5
      END

C     The GO TO makes the last value of T live.
      SUBROUTINE LIVE(A, N)
      DIMENSION A(*)
      T = 0
    5 A(1) = T
      DO 10 I = 1, N                   ! expect parallel lastprivate=t
      T = A(I)
   10 A(I) = T*T
      IF (A(2) .LT. 3) GO TO 5
      END

C     Statement functions in subscripts.
      SUBROUTINE STMTFN(A, N, M)
      DIMENSION A(N*M)
      IDX(I,J) = I + (J-1)*N
      SQ(X) = X*X
      DO 10 J = 1, M                   ! expect parallel
      DO 10 I = 1, N                   ! expect parallel
   10 A(IDX(I,J)) = SQ(A(IDX(I,J)))
      DO 20 J = 2, M                   ! expect serial
      DO 20 I = 1, N                   ! expect parallel
   20 A(IDX(I,J)) = SQ(A(IDX(I,J-1)))
      END

C     An alternate return is a jump.
      SUBROUTINE ALTRET(A, N)
      DIMENSION A(N)
      DO 10 I = 1, N                   ! expect parallel
         CALL SIGNED(A(I), *10)
         A(I) = SQRT(A(I))
   10 CONTINUE
      DO 20 I = 1, N                   ! expect serial
         CALL SIGNED(A(I), *30)
   20 CONTINUE
   30 END
      SUBROUTINE SIGNED(X, *)
      IF (X .LT. 0.0) RETURN 1
      END

C     An element stands for the slab that starts there.
      SUBROUTINE SLABS(A, W, N, M, L)
      DIMENSION A(N,M,L), W(*)
      DO 10 K = 1, L                   ! expect parallel
   10 CALL CLEAR(A(1,1,K), N*M)
      DO 30 K = 1, L                   ! expect parallel
   30 CALL CLEAR2(W((K-1)*N*M+1), N, M)
      DO 40 K = 1, L-1                 ! expect serial
   40 CALL CLEAR(A(1,1,K), N*M+1)
      END
      SUBROUTINE CLEAR(V, N)
      DIMENSION V(1)
      DO 10 I = 1, N
   10 V(I) = I
      END
      SUBROUTINE CLEAR2(V, N, M)
      DIMENSION V(N,M)
      DO 10 J = 1, M
      DO 10 I = 1, N
   10 V(I,J) = 0.0
      END

C     K is not N for a caller who comes in by the ENTRY.
      SUBROUTINE DOORS(A, N, K)
      DIMENSION A(*)
      K = N
      ENTRY SIDE(A, N, K)
      DO 10 I = 1, N                   ! expect conditional
   10 A(I+K) = A(I)
      END

C     DATA saves a variable for the next call.
      SUBROUTINE DAT(A, N)
      DIMENSION A(*)
      DATA K /0/, T /0.0/
      A(1) = T
      DO 10 I = 1, N                   ! expect conditional|serial
   10 A(I+K) = A(I)
      K = 1
      DO 20 I = 1, N                   ! expect parallel lastprivate=t
      T = A(I)
   20 A(I) = T*T
      END

C     The callee knows the COMMON block by other names.
      SUBROUTINE BLANK(N)
      COMMON X(10), K
      K = 0
      CALL SETK
      DO 10 I = 1, 9                   ! expect conditional|serial
   10 X(I+K) = X(I)
      DO 20 I = 1, 9                   ! expect serial|unknown
      K = I
   20 X(I) = GETK()
      END
      SUBROUTINE SETK
      COMMON // M(11)
      M(11) = 1
      END
      FUNCTION GETK()
      COMMON Y(5), Z(5), L
      GETK = L
      END
