description: An ensemble of fixed convolutions, trees and a small network.
members: {aligned-rocket: 2, stridenet: 2, extra-trees: 1}
