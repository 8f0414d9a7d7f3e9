package chain_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"slicer/internal/chain"
	"slicer/internal/report"
	"slicer/internal/target"
)

// schools is a centred hierarchy on the eight schools of Rubin (1981), with a deviation and a prior of choice.
func schools(deviation, prior string) target.Spec {
	spec := logpdf("sum(normal_lpdf(y, a, se)) + sum(normal_lpdf(a, m, "+deviation+")) + "+prior, "a[8]", "m", "tau>0")
	spec.Sets = []string{"y=[28,8,-3,7,-1,1,18,12]", "se=[15,10,16,11,9,11,10,18]"}
	return spec
}

// Each is proper along every coordinate through a typical point, or hides its tail in rounding error.
var jointlyImproper = []target.Spec{
	logpdf("-(x+y)^2/2"),
	regression(logpdf("sum(normal_lpdf(y, a + b + c*t, 1))", "a", "b", "c")),
	regression(logpdf("sum(bernoulli_logit_lpmf(y > 4, a + b*t))", "a", "b")),
	regression(logpdf("sum(normal_lpdf(y, a*exp(b*t+c), 1))", "a", "b", "c")),
	regression(logpdf("sum(normal_lpdf(2 + 3*t, a + b*t, s)) - log(s)", "a", "b", "s>0")),
	logpdf("sum(normal_lpdf([1.5, 2], m, s))", "m", "s>0"),
	logpdf("normal_lpdf(1.5, m, s) - log(s)", "m", "s>0"),
	schools("tau", "-log(tau)"),
	schools("1/sqrt(tau)", "0"),
	logpdf("50*log(a) + lgamma(a) - lgamma(a+50)", "a>0"),
	logpdf("let k = [3,5,4,4,2,6]; sum(lgamma(k+r) - lgamma(r) + r*log(r/(r+mu)) + k*log(mu/(r+mu)))", "mu>0", "r>0"),
}

func TestJointlyImproperTargetsAreRefusedUnlessForced(t *testing.T) {
	for _, spec := range jointlyImproper {
		t.Run(spec.LogPDF, func(t *testing.T) {
			o := defaults(chain.Auto, 1000)
			_, err := sample(build(t, spec), o, 1)
			if err == nil || !strings.Contains(report.Error(err), "improper") || !strings.Contains(report.Error(err), "--force") {
				t.Fatalf("error: %v", err)
			}
			o.Force, o.Draws, o.Warmup = true, 20, 300
			if forced := mustSample(t, spec, o, 1); len(forced.warnings()) == 0 {
				t.Error("a forced run gave no warning")
			}
		})
	}
}

func TestForceTurnsARefusalIntoTheSameWarning(t *testing.T) {
	for _, method := range hardMethods {
		o := defaults(method, 50)
		o.Force, o.Warmup = true, 50
		said := mustSample(t, logpdf("-log(1+exp(-x))"), o, 1).said(true)
		if len(said) == 0 || !strings.Contains(said[0], "does not fall") || strings.Contains(said[0], "--force") {
			t.Errorf("%s: %q", method, said)
		}
	}
}

// Under these priors a real share of the mass lies where floats cannot tell the effects from their mean.
func TestDeepProperFunnelsAreSampledWithAWarning(t *testing.T) {
	for _, prior := range []string{"gamma_lpdf(tau, 0.1, 0.1)", "gamma_lpdf(tau, 0.001, 0.001)"} {
		if len(mustSample(t, schools("tau", prior), defaults(chain.Auto, 300), 1).warnings()) == 0 {
			t.Errorf("%s: no warning", prior)
		}
	}
}

func TestDrawsOnRoundingErrorPointAtTheCancellation(t *testing.T) {
	for text, says := range map[string]string{
		"-(sqrt(1e32 + 2e16*x) - 1e16)^2/200": "`sqrt(1e32 + 2e16*x) - 1e16`",
		"1e17 - x^2/2":                        "rounding error",
		// The mass goes on far below where the difference has any digits left.
		"-0.95*log(x) - x + log((atan(1+x) - atan(1))/x)": "`atan(1+x) - atan(1)`",
	} {
		spec := logpdf(text)
		if strings.Contains(text, "log(x)") {
			spec.Params = []string{"x>0"}
		}
		said := mustSample(t, spec, defaults(chain.Auto, 1000), 1).said(true)
		if !slices.ContainsFunc(said, func(warning string) bool { return strings.Contains(warning, says) }) {
			t.Errorf("%s: %q", text, said)
		}
	}
}

// Past x = 8.3 the probability rounds to 1. Where its count is 0, it adds nothing. Past 8.35, exp(85*x) overflows.
func TestAProbabilityThatRoundsToOne(t *testing.T) {
	const prior = " + normal_lpdf(x, 8, 1) + normal_lpdf(y, x, 0.1)"
	counted := logpdf("sum(k*log(1 - (0.5 + normal_cdf(x*[1, 0])/2)))"+prior, "x", "y")
	counted.Sets = []string{"k=[0, 3]"}
	if o := mustSample(t, counted, defaults(chain.Auto, 1000), 1); !o.holds(moments(0, 8, 1)) {
		t.Errorf("wrong by %.1f standard errors; %q", o.wrongBy(mean(8)), o.said(true))
	}
	said := mustSample(t, logpdf("1e-310*(exp(85*x) - exp(85*y))"+prior, "x", "y"), defaults(chain.Auto, 1000), 1).said(true)
	if !slices.ContainsFunc(said, func(warning string) bool { return strings.Contains(warning, "not a number at") }) {
		t.Errorf("%q", said)
	}
}

// The bracket is exactly 0 below b = 1e-16, which makes a plateau far above the true mode.
// No rewrite knows this spelling, so only the guard can keep the chain off it.
func TestAPlateauOfRoundingErrorIsNoMode(t *testing.T) {
	spec := logpdf("-800*(atan(1+b) - atan(1))/b + gamma_lpdf(b, 3, 2000)", "b>0")
	for _, method := range hardMethods {
		// The first term is -400 + 200 b to within 0.002 over the mass, so b is gamma(3, 1800).
		o := mustSample(t, spec, defaults(method, 1000), 2)
		if !o.holds([]fact{mean(3.0 / 1800)}) || len(o.said(true)) > 0 {
			t.Errorf("%s: wrong by %.1f standard errors; %q", method, o.wrongBy(mean(3.0/1800)), o.said(true))
		}
	}
}

func TestIntegersTiedByAConstraint(t *testing.T) {
	sum := mustSample(t, logpdf("a+b==10 ? poisson_lpmf(a,3)+poisson_lpmf(b,5) : -inf", "int a>=0", "int b>=0"), defaults(chain.Auto, 2000), 1)
	if !sum.holds([]fact{mean(3.75)}) || len(sum.warnings()) > 0 {
		t.Errorf("wrong by %.1f standard errors; %q", sum.wrongBy(mean(3.75)), sum.warnings())
	}
	// No move of two keeps both sums.
	spec := startingAt(logpdf("a+b+c==60 && a+2*b+3*c==119 ? -(a-20)^2/50 : -inf", "int a", "int b", "int c"), "a=21", "b=19", "c=20")
	if said := mustSample(t, spec, defaults(chain.Auto, 200), 1).said(true); len(said) == 0 {
		t.Error("no warning of three tied integers")
	}
}

var advice = regexp.MustCompile("(?:add|to) --param '([^']*)'|(?:add the line|to) `param ([^`]*)`")

func TestAdviceOnBoundsWorksWhenFollowed(t *testing.T) {
	for _, c := range []struct{ density, param string }{
		{"0*x", ""}, {"-x", ""}, {"x", ""}, {"x^2", "x"}, {"0*x", "x>0"}, {"0*x", "x<5"}, {"-x-log(x)", "x>0"},
		{"-log(1-x)", "0<x<1"}, {"-x^2-log(abs(x-1))", "x"}, {"0*x", "int x>=0"}, {"x==3 ? 0 : -inf", "x"},
	} {
		for _, inFile := range []bool{false, true} {
			try := func(param string) error {
				spec := logpdf(c.density)
				if inFile {
					spec = target.Spec{ModelFile: filepath.Join(t.TempDir(), "model.slicer")}
					text := "logpdf: " + c.density + "\n"
					if param != "" {
						text = "param " + param + "\n" + text
					}
					if err := os.WriteFile(spec.ModelFile, []byte(text), 0o600); err != nil {
						t.Fatal(err)
					}
				} else if param != "" {
					spec.Params = []string{param}
				}
				_, err := sample(build(t, spec), defaults(chain.Auto, 100), 1)
				return err
			}
			err := try(c.param)
			if err == nil {
				t.Fatalf("%v is not refused", c)
			}
			found := advice.FindStringSubmatch(report.Error(err))
			if found == nil || inFile != (found[2] != "") {
				t.Fatalf("%v: no advice of the right kind in %q", c, report.Error(err))
			}
			if err := try(found[1] + found[2]); err != nil {
				t.Errorf("%v, declared as %s: %s", c, found[1]+found[2], report.Error(err))
			}
		}
	}
}

// A pilot may stop where the slices of s are so wide that the range of the draws looks ordinary beside them.
func TestDrawsNearOverflowAreNeverQuiet(t *testing.T) {
	for _, text := range []string{"normal_lpdf(1, m, s) - log(s)", "sum(normal_lpdf([1.1, 2.3], m, s))"} {
		built := build(t, logpdf(text, "m", "s>0"))
		for seed := range uint64(120) {
			o := defaults(chain.Auto, 1000)
			o.Seed = seed
			if run, err := sample(built, o, 1); err == nil && len(run.said(true)) == 0 {
				t.Errorf("%s, seed %d", text, seed)
			}
		}
	}
}
