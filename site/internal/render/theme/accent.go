package theme

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// accentCSS sets the accent, and from it a link colour for each theme: darkened or
// lightened until it has the contrast that WCAG asks for on that theme's panels.
func accentCSS(accent string) []byte {
	hex := strings.TrimPrefix(cmp.Or(accent, "#0b6b75"), "#")
	if len(hex) == 3 {
		hex = string([]byte{hex[0], hex[0], hex[1], hex[1], hex[2], hex[2]})
	}
	value, _ := strconv.ParseUint(hex, 16, 32)
	shift := func(toward float64, readable func(luminance float64) bool) string {
		for step := 0.0; ; step += 0.02 {
			luminance, colour := 0.0, "#"
			for i, weight := range []float64{0.2126, 0.7152, 0.0722} {
				own := float64(value >> (16 - 8*i) & 0xff)
				// Scaling up as well as mixing in white keeps a light colour from going grey.
				channel := math.Round(min(255, own*(1+3*step*toward/255)*(1-step)+toward*step))
				luminance += weight * math.Pow((channel/255+0.055)/1.055, 2.4)
				colour += fmt.Sprintf("%02x", int(channel))
			}
			if readable(luminance) {
				return colour
			}
		}
	}
	return fmt.Appendf(nil, ":root { --accent: #%s; --link-on-light: %s; --link-on-dark: %s; }\n", hex,
		shift(0, func(l float64) bool { return l <= 0.14 }), shift(255, func(l float64) bool { return l >= 0.38 }))
}
