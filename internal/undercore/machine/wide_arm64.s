//go:build gc && !purego

#include "textflag.h"

// CASPAL replaces (R0, R1) with (R2, R3) at (R4), and leaves what it saw in
// (R0, R1). Go's assembler has only the form without acquire and release.
#define CASPAL WORD $0x4860fc82

// Without LSE, a pair is known to have been read as one only if the exclusive
// store after it succeeds. So a load or a failed compare writes back what it read.

TEXT ·Load128(SB), NOSPLIT, $0-24
	MOVD  p+0(FP), R4
	MOVBU ·newerProcessor(SB), R5
	CBZ   R5, exclusive
	MOVD  ZR, R0          // replacing zero with zero changes nothing
	MOVD  ZR, R1
	MOVD  ZR, R2
	MOVD  ZR, R3
	CASPAL
	B     done

exclusive:
	LDAXP (R4), (R0, R1)
	STLXP (R0, R1), (R4), R5
	CBNZW R5, exclusive

done:
	MOVD R0, v_First+8(FP)
	MOVD R1, v_Second+16(FP)
	RET

TEXT ·Store128(SB), NOSPLIT, $0-25
	MOVD  p+0(FP), R4
	MOVD  v_First+8(FP), R2
	MOVD  v_Second+16(FP), R3
	MOVBU ·newerProcessor(SB), R5
	CBZ   R5, exclusive
	LDP   (R4), (R0, R1)      // a guess, which a failure corrects

again:
	MOVD R0, R6
	MOVD R1, R7
	CASPAL
	CMP  R0, R6
	CCMP EQ, R1, R7, $0
	BNE  again
	RET

exclusive:
	LDAXP (R4), (R0, R1)
	STLXP (R2, R3), (R4), R5
	CBNZW R5, exclusive
	RET

TEXT ·CompareExchange128(SB), NOSPLIT, $0-56
	MOVD  p+0(FP), R4
	MOVD  old_First+8(FP), R6
	MOVD  old_Second+16(FP), R7
	MOVD  v_First+24(FP), R2
	MOVD  v_Second+32(FP), R3
	MOVBU ·newerProcessor(SB), R5
	CBZ   R5, exclusive
	MOVD  R6, R0
	MOVD  R7, R1
	CASPAL
	B     done

exclusive:
	LDAXP (R4), (R0, R1)
	CMP   R0, R6
	CCMP  EQ, R1, R7, $0
	CSEL  EQ, R2, R0, R8
	CSEL  EQ, R3, R1, R9
	STLXP (R8, R9), (R4), R5
	CBNZW R5, exclusive

done:
	MOVD R0, seen_First+40(FP)
	MOVD R1, seen_Second+48(FP)
	RET
