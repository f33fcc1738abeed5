#include "textflag.h"

// A 32-bit lane holds one harmonic as two 16-bit parts, so VPMADDWD of a
// difference with itself is its squared modulus.

#define BOX(d, worst) \
	VPBROADCASTD (4*d)(R8), Y0   \
	VPMAXSW      (64*d)(AX), Y0, Y1    \
	VPMINSW      (64*d+32)(AX), Y1, Y1 \
	VPSUBW       Y0, Y1, Y1      \
	VPMADDWD     Y1, Y1, Y1      \
	VPMAXSD      Y1, worst, worst

#define BOXES(d) BOX(d, Y4); BOX((d+1), Y5); BOX((d+2), Y4); BOX((d+3), Y5)

// func nearBoxesAVX2(b *boxes, targets []point, active []int32, limit int32, masks []uint32)
TEXT ·nearBoxesAVX2(SB), NOSPLIT, $0-88
	MOVQ         b+0(FP), AX
	MOVQ         targets_base+8(FP), BX
	MOVQ         active_base+32(FP), SI
	MOVQ         active_len+40(FP), CX
	MOVL         limit+56(FP), DX
	MOVQ         masks_base+64(FP), DI
	VMOVD        DX, X8
	VPBROADCASTD X8, Y8

next:
	MOVL      (SI), R8
	SHLQ      $6, R8
	ADDQ      BX, R8
	VPXOR     Y4, Y4, Y4
	VPXOR     Y5, Y5, Y5
	BOXES(0)
	BOXES(4)
	BOXES(8)
	BOXES(12)
	VPMAXSD   Y4, Y5, Y4
	VPCMPGTD  Y4, Y8, Y4
	VMOVMSKPS Y4, DX
	MOVL      DX, (DI)
	ADDQ      $4, SI
	ADDQ      $4, DI
	DECQ      CX
	JNZ       next
	VZEROUPPER
	RET

#define EIGHT(offset, worst) \
	VPSUBW   (offset)(AX), Y0, Y1 \
	VPMADDWD Y1, Y1, Y1           \
	VPMAXSD  Y1, worst, worst

#define POINT(d) \
	VPBROADCASTD (4*d)(R8), Y0 \
	EIGHT(128*d, Y4); EIGHT(128*d+32, Y5); EIGHT(128*d+64, Y6); EIGHT(128*d+96, Y7)

#define POINTS(d) POINT(d); POINT((d+1)); POINT((d+2)); POINT((d+3))

#define GATHER(worst) \
	VPCMPGTD  worst, Y8, Y1 \
	VMOVMSKPS Y1, R9        \
	SHLL      $8, DX        \
	ORL       R9, DX

// func nearPointsAVX2(b *block, targets []point, active []int32, limit int32, masks []uint32) bool
TEXT ·nearPointsAVX2(SB), NOSPLIT, $0-89
	MOVQ         b+0(FP), AX
	MOVQ         targets_base+8(FP), BX
	MOVQ         active_base+32(FP), SI
	MOVQ         active_len+40(FP), CX
	MOVL         limit+56(FP), DX
	MOVQ         masks_base+64(FP), DI
	VMOVD        DX, X8
	VPBROADCASTD X8, Y8
	XORL         R10, R10

next:
	MOVL  (SI), R8
	SHLQ  $6, R8
	ADDQ  BX, R8
	VPXOR Y4, Y4, Y4
	VPXOR Y5, Y5, Y5
	VPXOR Y6, Y6, Y6
	VPXOR Y7, Y7, Y7
	POINTS(0)
	POINTS(4)
	POINT(8)
	POINT(9)

	// By now nearly every leaf is ruled out.
	VPMINSD   Y4, Y5, Y1
	VPMINSD   Y6, Y7, Y2
	VPMINSD   Y1, Y2, Y1
	VPCMPGTD  Y1, Y8, Y1
	VMOVMSKPS Y1, DX
	TESTL     DX, DX
	JZ        store

	POINT(10)
	POINT(11)
	POINTS(12)
	GATHER(Y7)
	GATHER(Y6)
	GATHER(Y5)
	GATHER(Y4)
	ORL DX, R10

store:
	MOVL  DX, (DI)
	ADDQ  $4, SI
	ADDQ  $4, DI
	DECQ  CX
	JNZ   next
	TESTL R10, R10
	SETNE ret+88(FP)
	VZEROUPPER
	RET
