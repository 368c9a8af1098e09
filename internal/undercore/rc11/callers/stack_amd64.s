//go:build gc && !purego

#include "go_asm.h"
#include "textflag.h"

// func HashStack(base uintptr) Hash
TEXT ·HashStack(SB), NOSPLIT|NOFRAME, $0-16
	MOVQ base+0(FP), DI
	MOVQ $0x9e3779b97f4a7c15, R8
	MOVQ BP, SI
	XORL AX, AX

frame:
	TESTQ SI, SI
	JZ    foreign
	MOVQ  8(SI), DX // the return address lies above the saved frame pointer
	CMPQ  DX, DI
	JEQ   found
	XORQ  DX, AX
	IMULQ R8, AX
	ROLQ  $29, AX
	MOVQ  (SI), SI
	JMP   frame

found:
	ORQ  $1, AX
	MOVQ AX, ret+8(FP)
	RET

foreign:
	MOVQ $0, ret+8(FP)
	RET

// func GoroutineKey() uintptr
TEXT ·GoroutineKey(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ (TLS), AX
	MOVQ AX, ret+0(FP)
	RET

// func top(pcs *[topFrames]uintptr)
TEXT ·top(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ pcs+0(FP), DI
	MOVQ BP, SI
	XORL CX, CX

frame:
	MOVQ  8(SI), DX
	MOVQ  DX, (DI)(CX*8)
	MOVQ  (SI), SI
	INCL  CX
	TESTQ SI, SI
	JZ    done
	CMPL  CX, $const_topFrames
	JNE   frame

done:
	RET
