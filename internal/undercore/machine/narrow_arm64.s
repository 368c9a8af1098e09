//go:build gc && !purego

#include "textflag.h"

// COMPARE_EXCHANGE replaces R1 with R2 at (R0), and leaves what it saw in R3.
#define COMPARE_EXCHANGE(LOAD, STORE) \
again:                   \
	LOAD  (R0), R3       \
	CMPW  R1, R3         \
	BNE   done           \
	STORE R2, (R0), R4   \
	CBNZW R4, again      \
done:

TEXT ·CompareExchange8(SB), NOSPLIT, $0-17
	MOVD  p+0(FP), R0
	MOVBU old+8(FP), R1
	MOVBU v+9(FP), R2
	COMPARE_EXCHANGE(LDAXRB, STLXRB)
	MOVB  R3, seen+16(FP)
	RET

TEXT ·CompareExchange16(SB), NOSPLIT, $0-18
	MOVD  p+0(FP), R0
	MOVHU old+8(FP), R1
	MOVHU v+10(FP), R2
	COMPARE_EXCHANGE(LDAXRH, STLXRH)
	MOVH  R3, seen+16(FP)
	RET
