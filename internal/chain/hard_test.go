package chain_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"slicer/internal/chain"
	"slicer/internal/report"
	"slicer/internal/target"
	"slicer/internal/tuning"
)

// hardMethods are tried on every hard target.
var hardMethods = slices.DeleteFunc(chain.Methods(), chain.Method.UsesGradients)

type hardTarget struct {
	spec  target.Spec
	facts []fact
	width float64
	notes int
}

func (h hardTarget) String() string { return h.spec.PDF + h.spec.LogPDF }

func (h hardTarget) settings(method chain.Method) chain.Options {
	s := defaults(method, 4000)
	if h.width > 0 {
		s.Width = h.width
	}
	return s
}

func regression(spec target.Spec) target.Spec {
	spec.Sets = []string{"t=[1,2,3,4,5,6,7,8]", "y=[1.1,1.9,3.2,3.8,5.1,6.2,6.8,8.1]"}
	return spec
}

var solvable = []hardTarget{
	{spec: pdf("p^241945*(1-p)^251527", "0<p<1"), facts: moments(0, 0.490291, 0.000712)},
	{spec: pdf("p^3*(1-p)^2e9", "0<p<1"), facts: moments(0, 2e-9, 1e-9)},
	{spec: pdf("exp(-(x-100)^2/2)"), facts: moments(0, 100, 1)},
	{spec: pdf("exp(-(x+1e6)^2/2 - (y-3e4)^2/8)"), facts: moments(1, 3e4, 2)},
	{spec: pdf("100<x<101 ? 1 : 0"), facts: []fact{mean(100.5)}},
	{spec: pdf("-2e-9<x<-1e-9 ? 1 : 0"), facts: []fact{mean(-1.5e-9)}},
	{spec: pdf("abs(x+5e7)<1 ? 1 : 0"), facts: []fact{mean(-5e7)}},
	{spec: pdf("100<x<101 && -7<y<-6 ? 1 : 0"), facts: []fact{mean(100.5)}},
	{spec: logpdf("-(x/1e8)^2/2"), facts: moments(0, 0, 1e8)},
	{spec: logpdf("-(x/1e200)^2/2"), facts: moments(0, 0, 1e200)},
	{spec: logpdf("-(x/1e-26)^2/2"), facts: moments(0, 0, 1e-26)},
	{spec: logpdf("-(x/1e-200)^2/2"), facts: moments(0, 0, 1e-200)},
	{spec: logpdf("-(x/1e-26)^2/2 - (y/1e8)^2/2"), facts: append(moments(0, 0, 1e-26), moments(1, 0, 1e8)...)},
	{spec: logpdf("-log(1+y^2) - (x/1e-26)^2/2"), facts: []fact{below(1, 0.75)}},
	{spec: logpdf("-((x-1e9)/0.01)^2/2"), facts: moments(0, 1e9, 0.01)},
	{spec: logpdf("-((x+1e9)/0.01)^2/2 - y^2/2"), facts: moments(0, -1e9, 0.01)},
	{spec: logpdf("-((x-1e9)/0.01)^2/2", "x>0"), facts: moments(0, 1e9, 0.01)},
	{spec: startingAt(logpdf("-((x-1e20)/1e18)^2/2"), "x=1e20"), facts: moments(0, 1e20, 1e18)},
	{spec: logpdf("-x^2/2"), width: 1e-300, facts: moments(0, 0, 1)},
	{spec: logpdf("-x^2/2"), width: 1e300, facts: moments(0, 0, 1)},
	{spec: logpdf("-x^2/2-y^2/2"), width: 1e300, facts: moments(1, 0, 1)},
	{spec: startingAt(logpdf("-log(1+x^2)-(x-3)^2/2"), "x=-1000"), facts: moments(0, 2.285, 1.056)},
	{spec: startingAt(logpdf("-x^2/2-abs(y)"), "x=1e100", "y=-1e6"), facts: moments(1, 0, math.Sqrt2)},
	{spec: pdf("1/(1+x^2)"), facts: []fact{below(-1, 0.25), below(1, 0.75)}},
	{spec: pdf("1/(1+((x-1e4)/1e-3)^2)"), facts: []fact{below(1e4+1e-3, 0.75)}},
	{spec: pdf("1/(1+x^2)", "x>0"), facts: []fact{below(1, 0.5)}},
	{spec: logpdf("2*log(x) - x"), facts: []fact{mean(3)}, notes: 1},
	{spec: logpdf("2*log(-x) + x"), facts: []fact{mean(-3)}, notes: 1},
	{spec: pdf("x*exp(-x)"), facts: []fact{mean(2)}, notes: 1},
	{spec: pdf("sqrt(1-x^2-y^2)"), facts: moments(0, 0, math.Sqrt(0.2)), notes: 1},
	{spec: pdf("exp(x)/(1+exp(x))^2"), facts: moments(0, 0, 1.8138)},
	{spec: pdf("p^(-0.8)*(1-p)^0.1", "0<p<1"), facts: []fact{mean(2.0 / 13)}},
	{spec: pdf("p^(-0.5)*(1-p)^(-0.5)", "0<p<1"), facts: []fact{mean(0.5)}},
	{spec: pdf("(-x)^(-0.9)*exp(x)", "x<0"), facts: []fact{mean(-0.1)}},
	{spec: logpdf("-k^2/8", "int k"), width: 0.1, facts: moments(0, 0, 2)},
	{spec: logpdf("-(k+1000)^2/8 - x^2/2", "int k", "x"), facts: moments(0, -1000, 2)},
	{spec: logpdf("poisson_lpmf(k, 0.7)", "int k >= 0"), facts: []fact{mean(0.7)}},
	{spec: logpdf("-50*(k-3)^2", "int k"), facts: []fact{mean(3)}},
	// Only starts that share one value, one sign or an order lie inside these.
	{spec: logpdf("max(abs(x-50)) < 1 ? 0 : -inf", "x[10]"), facts: []fact{mean(50)}},
	{spec: logpdf("min(x) > 0 ? -sum(x) : -inf", "x[30]"), facts: []fact{mean(1)}},
	// From a start near 0, the first slice of s reaches to the end of the floats.
	{spec: logpdf("sum(normal_lpdf(1000 + 200*(-1)^(1..80), m, s))", "m", "s"), facts: []fact{mean(1000)}},
	{spec: regression(logpdf("sum(normal_lpdf(y, 1e12*b*t, 0.2))", "b")), facts: moments(0, 204.9/204*1e-12, 0.2e-12/math.Sqrt(204))},
}

func TestHardTargetsComeOutRight(t *testing.T) {
	for _, h := range solvable {
		for _, method := range hardMethods {
			t.Run(fmt.Sprint(method, " ", h), func(t *testing.T) {
				o := mustSample(t, h.spec, h.settings(method), 1)
				if !o.holds(h.facts) {
					t.Errorf("wrong by %.1f standard errors", o.wrongBy(h.facts[0]))
				}
				if warnings := o.said(true); len(warnings) > 0 {
					t.Errorf("warned: %q", warnings)
				}
				// Stepping out may rightly remark that a heavy tail cut its window.
				if notes := o.said(false); len(notes) != h.notes && method != "step" {
					t.Errorf("notes: %q", notes)
				}
			})
		}
	}
}

func TestSlicesInPiecesAtAFixedWidth(t *testing.T) {
	for _, method := range hardMethods {
		s := defaults(method, 20000)
		s.Tune, s.Width = tuning.None, 2
		o := mustSample(t, pdf("0<x<1 || 1.5<x<2.5 ? 1 : 0"), s, 1)
		if !o.holds([]fact{mean(1.25)}) || len(o.warnings()) > 0 {
			t.Errorf("%s: wrong by %.1f standard errors; %q", method, o.wrongBy(mean(1.25)), o.warnings())
		}
	}
}

var separated = []hardTarget{
	{spec: pdf("exp(-x^2/2) + exp(-(x-50)^2/2)"), facts: []fact{mean(25)}},
	{spec: pdf("exp(-x^2/2) + 0.1*exp(-(x+1e6)^2/2)"), facts: []fact{below(-1e3, 1.0/11)}},
	{spec: pdf("exp(-x^2/2) + 1e4*exp(-((x-730)/1e-4)^2/2)"), facts: []fact{below(100, 0.5)}},
	{spec: pdf("exp(-(x+90)^2/2) + exp(-(x-30)^2/2) + 2*exp(-(x-400)^2/2)"), facts: []fact{below(0, 0.25), below(100, 0.5)}},
	{spec: pdf("exp(-(x^2-1e4)^2)"), facts: []fact{below(0, 0.5)}},
	{spec: pdf("0<x<1 || 1000<x<1003 ? 1 : 0"), facts: []fact{below(2, 0.25)}},
	{spec: pdf("exp(-(x-5)^2*50) + exp(-(x-500)^2*50)", "x>0"), facts: []fact{below(100, 0.5)}},
	{spec: pdf("k==2 || k==90 ? 1 : 0", "int 0<=k<=100"), facts: []fact{mean(46)}},
	{spec: pdf("(exp(-x^2/2) + exp(-(x-500)^2/2)) * exp(-y^2/2)"), facts: []fact{mean(250)}},
	// A spike and a slab, with no valley between them.
	{spec: pdf("exp(-x^2/2) + 1e6*exp(-(x*1e6)^2/2)"), facts: []fact{below(-1e-3, 0.2498)}},
	{spec: pdf("exp(-x^2/2) + 1e-7*exp(-((x-3)/1e6)^2/2)"), facts: []fact{below(-10, 0.5/11)}},
	// No line along one coordinate joins these.
	{spec: pdf("exp(-(x^2+y^2)/2) + exp(-((x-20)^2+(y-20)^2)/2)"), facts: []fact{mean(10)}},
	{spec: startingAt(pdf("exp(-(x^2+y^2)/2) + 0.1*exp(-((x-8)^2+(y+9)^2)/2)"), "x=0", "y=0"), facts: []fact{mean(8.0 / 11)}},
	{spec: pdf("exp(-(x^2+y^2)/2) + 1e4*exp(-((x-37)^2+(y+12)^2)/2e-4)"), facts: []fact{mean(18.5)}},
	{spec: pdf("exp(-(x-y)^2*500 - (x+y)^2/2) + exp(-(x+y-40)^2*500 - (x-y)^2/2)"), facts: []fact{mean(10)}},
	{spec: pdf("exp(-sum(x^2)/2) + 3*exp(-sum((x-[10,-4,7,3,22])^2)/2)", "x[5]"), facts: []fact{mean(7.5)}},
	{spec: logpdf("normal_lpdf(m, 30*k, 1)", "m", "int 0<=k<=1"), facts: []fact{mean(15)}},
	{spec: regression(logpdf("sum(normal_lpdf(y, a^2*t, 1)) - (b-a)^2", "a", "b")), facts: []fact{below(0, 0.5)}},
}

func TestSeparateModesAreCrossedOrWarnedOf(t *testing.T) {
	for _, h := range separated {
		for _, method := range hardMethods {
			t.Run(fmt.Sprint(method, " ", h), func(t *testing.T) {
				o := mustSample(t, h.spec, h.settings(method), 1)
				right, warnings := o.holds(h.facts), o.warnings()
				if method == "auto" && (!right || len(warnings) > 0) {
					t.Errorf("right: %v; warnings: %q", right, warnings)
				}
				if !right && len(warnings) == 0 {
					t.Error("quietly wrong")
				}
			})
		}
	}
}

func TestImpossibleTargetsAreRefused(t *testing.T) {
	for _, refusal := range []struct {
		spec target.Spec
		says []string
	}{
		{logpdf("0*x"), []string{"improper", "flat in x"}},
		{logpdf("-x^2/2 + 0*y"), []string{"improper", "flat in y"}},
		{logpdf("0*k", "int k >= 0"), []string{"improper", "k grows"}},
		{logpdf("-((k+1e16)/1e14)^2", "int k"), []string{"k falls to -2^52", "real"}},
		{logpdf("0*x", "x>0"), []string{"improper", "x grows"}},
		{logpdf("-log(1+exp(-x))"), []string{"improper", "does not fall", "x grows"}},
		{logpdf("-log(1+exp(x-1000))"), []string{"improper", "does not fall", "x falls"}},
		{regression(logpdf("sum(bernoulli_logit_lpmf(y > 4, b*(t-4.5)))", "b")), []string{"improper", "b grows"}},
		{pdf("exp(-x)"), []string{"improper", "grows without limit as x falls", "--param 'x>0'"}},
		{pdf("exp(x)", "x>0"), []string{"improper", "x grows"}},
		{pdf("exp(-x^2-y)"), []string{"improper", "y falls"}},
		{logpdf("x^2"), []string{"improper", "grows without limit"}},
		{pdf("x^2"), []string{"improper", "--logpdf"}},
		{pdf("x>0 ? 1/x : 0"), []string{"improper", "x"}},
		{pdf("x< -1 ? -1/x : 0"), []string{"improper", "x falls"}},
		{pdf("1/sqrt(1+x^2)"), []string{"improper"}},
		{pdf("x>0 ? exp(-x)/x : 0"), []string{"improper", "x nears 0"}},
		{pdf("exp(-x^2)/abs(x-1)"), []string{"improper", "x nears 1"}},
		{pdf("exp(-x^2)/x^2"), []string{"improper", "x nears 0"}},
		{pdf("exp(-x)/x", "x>0"), []string{"improper", "x nears 0"}},
		{pdf("1/(1-p)", "0<p<1"), []string{"improper", "p nears 1"}},
		{pdf("x==0 ? 1 : 0"), []string{"point mass", "int x"}},
		{pdf("(x==-7)*exp(-y^2)"), []string{"point mass at x = -7"}},
		{logpdf("-((x-1e9)/1e-12)^2/2"), []string{"x", "float64", "recentre"}},
		{logpdf("-y^2 - ((x+3)/1e-20)^2"), []string{"x = -3", "float64", "recentre"}},
		{logpdf("-((p-0.5)/1e-20)^2", "0<p<1"), []string{"p = 0.5", "float64"}},
		{logpdf("sum(normal_lpdf([2, 2, 2, 2], m, s))", "m", "s>0"), []string{"improper", "s down to 0", "data vary"}},
		{pdf("-1 - x^2"), []string{"x", "never positive", "--logpdf"}},
		{logpdf("log(-1 - x^2)"), []string{"x", "--init"}},
		{startingAt(pdf("x>0 ? exp(-x) : 0"), "x=-1"), []string{"zero at the start x = -1"}},
	} {
		for _, method := range hardMethods {
			t.Run(method.String()+" "+refusal.spec.PDF+refusal.spec.LogPDF, func(t *testing.T) {
				o, err := sample(build(t, refusal.spec), defaults(method, 1000), 1)
				if err == nil || len(o.variables[0].Chains[0]) > 0 {
					t.Fatalf("made draws; error: %v", err)
				}
				for _, words := range refusal.says {
					if !strings.Contains(report.Error(err), words) {
						t.Errorf("%q does not say %q", report.Error(err), words)
					}
				}
			})
		}
	}
}

var treacherous = []hardTarget{
	{spec: logpdf("1e17 - x^2/2"), facts: moments(0, 0, 1)},
	{spec: logpdf("-1e16 - x^2/2 - y^2/2"), facts: moments(0, 0, 1)},
	{spec: logpdf("-(x+y)^2/2"), facts: []fact{mean(math.Inf(1))}},
	{spec: logpdf("-(x-3*y+z)^2 - z^2"), facts: []fact{mean(math.Inf(1))}},
	{spec: regression(logpdf("sum(normal_lpdf(y, a + b + c*t, 1))", "a", "b", "c")), facts: []fact{mean(math.Inf(1))}},
	{spec: pdf("(1-x)^(-0.95)", "0<x<1"), facts: []fact{mean(1 / 1.05)}},
	{spec: pdf("(x-5)^(-0.95)", "5<x<6"), facts: []fact{mean(6 - 1/1.05)}},
	{spec: pdf("0<x<1 ? (1-x)^(-0.95) : 0"), facts: []fact{mean(1 / 1.05)}},
	{spec: pdf("x^(-0.999)*exp(-x)", "x>0"), facts: []fact{below(1e-300, 0.501)}},
	{spec: pdf("x^(-1.001)", "x>1"), facts: []fact{below(1e300, 0.499)}},
	{spec: logpdf("-v^2/18 - v/2 - x^2*exp(-v)/2"), facts: moments(0, 0, 3)},
	{spec: logpdf("-v^2/18 + v/2 - (x-5)^2*exp(v)/2"), facts: moments(0, 0, 3)},
	{spec: logpdf("-v^2/18 + sum(normal_lpdf(x, 0, exp(v/2)))", "v", "x[9]"), facts: moments(0, 0, 3)},
	{spec: logpdf("-x^2/200 - (y + 0.1*x^2 - 10)^2/2"), facts: moments(0, 0, 10)},
	{spec: pdf("x^2+y^2<1 || (x-30)^2+(y-30)^2<1 ? 1 : 0"), facts: []fact{mean(15)}},
	{spec: pdf("(0<x<1 && 0<y<1) || (10<x<11 && 20<y<21) ? 1 : 0"), facts: []fact{mean(5.5)}},
	{spec: pdf("exp(-sum(x^2)/2) + exp(-sum((x-30)^2)/2)", "x[60]"), facts: []fact{mean(15)}},
	// Only the mirror image of one mode leads to the other.
	{spec: logpdf("normal_lpdf(s, 0, 1) + sum(normal_lpdf(u, 0, 1)) + sum(normal_lpdf(1.5*sin(1..60), s*u, 0.3))", "s", "u[60]"), facts: []fact{mean(0)}},
	// Improper, though proper along every coordinate, and easy for a fitted map to mix on.
	{spec: logpdf("-(y-x^2)^2"), facts: []fact{mean(math.Inf(1))}},
	{spec: logpdf("poisson_lpmf(30, a*b) - log(a) - log(b)", "a>0", "b>0"), facts: []fact{mean(math.Inf(1))}},
	{spec: logpdf("sum(normal_lpdf([1.5, 2], m, s))", "m", "s>0"), facts: []fact{mean(math.Inf(1))}},
	{spec: logpdf("sum(normal_lpdf([1.1, 2, 2.9], top*(1..3)/(half+(1..3)), 0.2))", "top>0", "half>0"), facts: []fact{mean(math.Inf(1))}},
	{spec: regression(logpdf("sum(normal_lpdf(y, a*exp(b*t+c), 1))", "a", "b", "c")), facts: []fact{mean(math.Inf(1))}},
	{spec: logpdf("x > 1 ? inf : -x^2"), facts: []fact{mean(math.Inf(1))}},
}

func TestTreacherousTargetsAreNeverQuietlyWrong(t *testing.T) {
	for _, h := range treacherous {
		for _, method := range hardMethods {
			t.Run(fmt.Sprint(method, " ", h), func(t *testing.T) {
				o, err := sample(build(t, h.spec), defaults(method, 1000), 1)
				if err == nil && len(o.warnings()) == 0 && !o.holds(h.facts) {
					t.Errorf("quietly wrong by %.1f standard errors", o.wrongBy(h.facts[len(h.facts)-1]))
				}
			})
		}
	}
}

func TestTinyRunsGiveFiniteRows(t *testing.T) {
	for _, s := range everyKernel() {
		for _, s.Warmup = range []int{0, 1, 2, 5, 20} {
			for _, s.Draws = range []int{1, 2, 3} {
				o := mustSample(t, logpdf("-(x^2+y^2)/2"), s, 1)
				for _, x := range o.variables[1].Chains[0] {
					if !(math.Abs(x) < 6) {
						t.Errorf("%+v drew %v", s, x)
					}
				}
				if warnings := o.said(true); len(warnings) > 0 {
					t.Errorf("%+v warned: %q", s, warnings)
				}
			}
		}
	}
}

func TestEveryLengthOfWarmUpGivesRightDraws(t *testing.T) {
	spec, facts := logpdf("sum(gamma_lpdf(x, 4, 2)) - (x[0]-x[1]-y)^2", "x[6]>0", "y"), moments(5, 2, 1)
	built := build(t, spec)
	for _, s := range everyKernel()[len(everyKernel())-3:] { // those that learn a shape
		for s.Warmup = 3; s.Warmup < 3000; s.Warmup += 1 + s.Warmup/2 {
			o, err := sample(built, s, 1)
			if err != nil || (!o.holds(facts) && len(o.warnings()) == 0) {
				t.Errorf("%s with --warmup %d: quietly wrong, or %v", s.Method, s.Warmup, err)
			}
		}
	}
}

// everyKernel gives settings for each method in each of its directions.
func everyKernel() []chain.Options {
	var all []chain.Options
	for _, method := range chain.Methods() {
		for _, direction := range chain.Directions() {
			s := defaults(method, 1000)
			if s.Direction = direction; method.HasDirections() || direction == chain.Gibbs {
				all = append(all, s)
			}
		}
	}
	return all
}
