//go:build gc && !purego

#include "textflag.h"

TEXT ·CompareExchange8(SB), NOSPLIT, $0-17
	MOVQ p+0(FP), DI
	MOVB old+8(FP), AX
	MOVB v+9(FP), CX
	LOCK
	CMPXCHGB CX, (DI)
	MOVB AX, seen+16(FP)
	RET

TEXT ·CompareExchange16(SB), NOSPLIT, $0-18
	MOVQ p+0(FP), DI
	MOVW old+8(FP), AX
	MOVW v+10(FP), CX
	LOCK
	CMPXCHGW CX, (DI)
	MOVW AX, seen+16(FP)
	RET
