description: An ensemble of fixed convolutions, trees and a small network.
members: {minirocket: 1, quant: 1, stridenet: 1}
