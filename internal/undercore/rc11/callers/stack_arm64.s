//go:build gc && !purego

#include "go_asm.h"
#include "textflag.h"

// func HashStack(base uintptr) Hash
TEXT ·HashStack(SB), NOSPLIT|NOFRAME, $0-16
	MOVD base+0(FP), R1
	MOVD $0x9e3779b97f4a7c15, R2
	MOVD R29, R3
	MOVD ZR, R0

frame:
	CBZ  R3, foreign
	MOVD 8(R3), R4 // the return address lies above the saved frame pointer
	CMP  R1, R4
	BEQ  found
	EOR  R4, R0
	MUL  R2, R0
	ROR  $35, R0
	MOVD (R3), R3
	B    frame

found:
	ORR  $1, R0
	MOVD R0, ret+8(FP)
	RET

foreign:
	MOVD ZR, ret+8(FP)
	RET

// func GoroutineKey() uintptr
TEXT ·GoroutineKey(SB), NOSPLIT|NOFRAME, $0-8
	MOVD g, ret+0(FP)
	RET

// func top(pcs *[topFrames]uintptr)
TEXT ·top(SB), NOSPLIT|NOFRAME, $0-8
	MOVD pcs+0(FP), R1
	MOVD R29, R3
	MOVD $const_topFrames, R2

frame:
	MOVD   8(R3), R4
	MOVD.P R4, 8(R1)
	MOVD   (R3), R3
	CBZ    R3, done
	SUB    $1, R2
	CBNZ   R2, frame

done:
	RET
