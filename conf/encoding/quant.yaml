_target_: imubench.encodings.quant.Quant
depth: 3
divisor: 8
