//go:build !purego

#include "textflag.h"

// LOWER takes four more differences into a running minimum.
#define LOWER(offset, least) \
	VMOVUPD offset(SI), Y4; \
	VSUBPD  offset(DI), Y4, Y4; \
	VMINPD  least, Y4, least

// func leastDifferenceAVX2(x, u *float64, blocks int) float64
TEXT ·leastDifferenceAVX2(SB), NOSPLIT, $0-32
	MOVQ         x+0(FP), SI
	MOVQ         u+8(FP), DI
	MOVQ         blocks+16(FP), CX
	MOVQ         $0x7ff0000000000000, AX // +Inf
	VMOVQ        AX, X0
	VBROADCASTSD X0, Y0
	VMOVAPD      Y0, Y1
	VMOVAPD      Y0, Y2
	VMOVAPD      Y0, Y3

next:
	LOWER(0, Y0)
	LOWER(32, Y1)
	LOWER(64, Y2)
	LOWER(96, Y3)
	ADDQ $128, SI
	ADDQ $128, DI
	DECQ CX
	JNZ  next

	VMINPD       Y1, Y0, Y0
	VMINPD       Y3, Y2, Y2
	VMINPD       Y2, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VMINPD       X1, X0, X0
	VPERMILPD    $1, X0, X1
	VMINSD       X1, X0, X0
	VZEROUPPER
	MOVSD        X0, ret+24(FP)
	RET
