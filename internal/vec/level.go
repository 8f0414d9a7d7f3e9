package vec

import (
	"fmt"
	"os"
	"strings"
)

//go:generate go run -C gen .

// A level is an instruction set. A CPU that has one has all those below it.
type level uint8

const (
	portable level = iota
	avx2
	avx512
)

// levelVariable names the environment variable that caps the level.
const levelVariable = "SLICER_SIMD"

var levelNames = [...]string{portable: "off", avx2: "avx2", avx512: "avx512"}

// active is the level in use. Only tests change it.
var active = chooseLevel(os.Getenv(levelVariable), supported())

func parseLevel(setting string) (limit level, ok bool) {
	setting = strings.TrimSpace(setting)
	for l, name := range levelNames {
		if strings.EqualFold(setting, name) {
			return level(l), true
		}
	}
	return avx512, setting == ""
}

func chooseLevel(setting string, best level) level {
	limit, _ := parseLevel(setting)
	return min(limit, best)
}

// Level names the instruction set in use: "avx512", "avx2" or "off".
func Level() string { return levelNames[active] }

// CheckEnvironment reports a value of SLICER_SIMD that means nothing, and so has had no effect.
func CheckEnvironment() error {
	setting := os.Getenv(levelVariable)
	if _, ok := parseLevel(setting); !ok {
		return fmt.Errorf("%s is %q: set it to off, avx2 or avx512, or unset it to use the best that the CPU has", levelVariable, setting)
	}
	return nil
}
