#include "textflag.h"

// COMBINE leaves a group's real parts in Y0 and its imaginary parts in Y1.
#define COMBINE \
	VMOVUPS (AX)(R8*4), Y0       \
	VMOVUPS 32(AX)(R8*4), Y1     \
	VADDPS  (BX)(R8*4), Y0, Y0   \
	VADDPS  32(BX)(R8*4), Y1, Y1 \
	VSUBPS  (DX)(R8*4), Y0, Y0   \
	VSUBPS  32(DX)(R8*4), Y1, Y1

#define REDUCE(op, wide, narrow) \
	VEXTRACTF128 $1, wide, X0     \
	op           X0, narrow, narrow \
	VPERMILPS    $0x4e, narrow, X0 \
	op           X0, narrow, narrow \
	VPERMILPS    $0xb1, narrow, X0 \
	op           X0, narrow, narrow

// func replaceAVX2(dst, base, plus, minus spectrum)
TEXT ·replaceAVX2(SB), NOSPLIT, $0-96
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ base_base+24(FP), AX
	MOVQ plus_base+48(FP), BX
	MOVQ minus_base+72(FP), DX
	XORQ R8, R8

next:
	COMBINE
	VMOVUPS Y0, (DI)(R8*4)
	VMOVUPS Y1, 32(DI)(R8*4)
	ADDQ    $16, R8
	CMPQ    R8, CX
	JLT     next
	VZEROUPPER
	RET

// func normAVX2(base, plus, minus spectrum) (smooth, peak float32)
TEXT ·normAVX2(SB), NOSPLIT, $0-80
	MOVQ   base_base+0(FP), AX
	MOVQ   base_len+8(FP), CX
	MOVQ   plus_base+24(FP), BX
	MOVQ   minus_base+48(FP), DX
	XORQ   R8, R8
	VXORPS Y2, Y2, Y2
	VXORPS Y3, Y3, Y3

next:
	COMBINE
	VMULPS      Y0, Y0, Y0
	VFMADD231PS Y1, Y1, Y0
	VMAXPS      Y0, Y3, Y3
	VMULPS      Y0, Y0, Y0
	VFMADD231PS Y0, Y0, Y2
	ADDQ        $16, R8
	CMPQ        R8, CX
	JLT         next
	REDUCE(VADDPS, Y2, X2)
	REDUCE(VMAXPS, Y3, X3)
	VMOVSS      X2, smooth+72(FP)
	VMOVSS      X3, peak+76(FP)
	VZEROUPPER
	RET
