package predict

import (
	"cmp"
	"strings"
	"testing"
)

// outcome is a request on the sites, with its first row or a part of its error, and a part of its remarks.
type outcome struct {
	request
	row, fault, remark string
}

func checkOutcomes(t *testing.T, cases []outcome) {
	t.Helper()
	for _, c := range cases {
		c.data, c.draws = cmp.Or(c.data, sites), cmp.Or(c.draws, "b\n2\n")
		switch got, err := c.try(t); {
		case err != nil && (c.fault == "" || !strings.Contains(err.Error(), c.fault)):
			t.Errorf("%s:\n got %v\nwant %s%s", c.model, err, c.row, c.fault)
		case err != nil:
		case got.firstRow() != c.row:
			t.Errorf("%s:\n got %s\nwant %s%s", c.model, got.firstRow(), c.row, c.fault)
		case !strings.Contains(got.remarks, c.remark) || strings.Contains(got.remarks, "warning: ") && !strings.HasPrefix(c.remark, "warning: "):
			t.Errorf("%s:\n got the remarks %q\nwant %q", c.model, got.remarks, c.remark)
		}
	}
}

func TestReductionsStayOverTheFittedRows(t *testing.T) {
	const ten = "x\n10\n"
	checkOutcomes(t, []outcome{
		{request: request{model: "y ~ normal(b*x - mean(b*x)" + sharp, fresh: ten}, row: "y[0]=14"},
		{request: request{model: "def c(v) = v - max(v); let m = c(b*x); y ~ normal(m" + sharp, fresh: ten}, row: "y[0]=8"},
		{request: request{model: "y ~ normal(map(x, # - sum(height, b*#))" + sharp, fresh: ten}, row: "y[0]=-8"},
		{request: request{model: "y ~ normal(x + sum(ode(x, -b*0*#acc, b))" + sharp, fresh: ten}, row: "y[0]=16"},
		{request: request{model: "y ~ normal(softmax(log(b*x))" + sharp, fresh: "x\n18\n"}, row: "y[0]=2"},
		{request: request{model: "y ~ normal(scan(x, sum([1, 2], #*#acc), b)" + sharp, fresh: "x\n1\n1\n"}, row: "y[0]=6 y[1]=18"},
		{request: request{model: siteData + "y ~ normal(a[site] - sum(a[site])" + sharp, draws: siteFit, fresh: "site\nsouth\n"}, row: "y[0]=-20"},
		{request: request{ // new labels on both axes move the fitted elements, and b
			model: "m[site, region] ~ normal(7" + sharp + "; b ~ normal(0, 1); y ~ normal(m[site, region] + sum(b*m[site, region])" + sharp,
			draws: "\"m[north,down]\",\"m[north,up]\",\"m[south,down]\",\"m[south,up]\",b\n1,10,100,1000,2\n", fresh: "site,region\nwest,far\nsouth,up\n",
		}, row: "y[0]=247 y[1]=1240"},
		{
			request: request{model: "let m = b*x - mean(b*x); y ~ normal(m, 1)", derives: []string{"s=sum(m)"}, fresh: "x\n10\n11\n"},
			row:     "s=30", remark: "note: sum(m) is taken over the new rows",
		},
		{
			request: request{model: "x ~ multinomial(b*height/sum(b*height))", fresh: "x,height\n1,1\n1,1\n", logLikelihood: true},
			row:     "log_lik[0]=-0.693147", remark: "note: sum(b*height) is taken over the new rows",
		},
		{
			request: request{model: "y ~ normal(map(x, sum(b*(x <= #)))" + sharp, fresh: "x\n1\n2\n"},
			row:     "y[0]=2 y[1]=4", remark: "warning: sum(b*(x <= #)) is taken over the new rows",
		},
	})
}

func TestANewLabelLeavesTheFittedOnesAlone(t *testing.T) {
	predict := func(mean string) request {
		return request{model: "a[site] ~ normal(0" + sharp + "; y ~ normal(" + mean + sharp, draws: "a[north],a[south]\n0,0\n", fresh: "site\nsouth\neast\n"}
	}
	const refusal = "would change the others; remove the new rows with 'east'"
	checkOutcomes(t, []outcome{
		{request: predict("softmax(a)[site]"), row: "y[0]=0.5 y[1]=0.5", remark: "warning: softmax(a) keeps its denominator from the fit"},
		{request: predict("softmax(columns(a, 0))[site, 0]"), row: "y[0]=0.5 y[1]=0.5"},
		{request: predict("softmax([a, 2*a])[0][site]"), fault: refusal},
		{request: predict("cumsum(a)[site]"), fault: refusal},
		{request: predict("scan(a, #acc + #, 0)[site]"), fault: refusal},
		{request: predict("a[site] + max(a[site], matmul(a, columns(a, 1))[[0, 0, 1]])"), fault: refusal},
	})
}

func TestAStatementForOneRowFollowsTheNewRows(t *testing.T) {
	const rest, fresh = "; y[1:] ~ normal(x[1:] - x[0]" + sharp, "x,y\n10,3\n20,4\n"
	checkOutcomes(t, []outcome{
		{request: request{model: "y[0] ~ normal(b*x[0] - mean(x)" + sharp + rest, fresh: fresh}, row: "y[0]=17 y[1]=19"},
		{request: request{model: "let m = b*x - mean(b*x); let first = abs(m[0]); y[0] ~ normal(first" + sharp + rest, fresh: fresh}, row: "y[0]=14 y[1]=19"},
		{request: request{model: "y[len(y)-1] ~ normal(b*x[len(x)-1] + len(x)" + sharp, fresh: fresh}, row: "y[1]=43"},
		{request: request{model: "y[0] ~ exponential(b); y[1:] ~ exponential(b)", draws: "b\n1\n", fresh: fresh, logLikelihood: true}, row: "log_lik[0]=-3 log_lik[1]=-4"},
		{request: request{model: "mean(y) ~ normal(b, 1)" + rest, fresh: fresh}, row: "y[1]=19", remark: "mean(y) is not predicted"},
	})
}

func TestARangeFollowsNewRowsThatDoNotFitIt(t *testing.T) {
	predict := func(mean, fresh string) request {
		return request{model: "let last = ceil(max(x)); let n = len(y); y ~ normal(" + mean + sharp, fresh: fresh}
	}
	const later, extended, again = "x\n9\n1\n", "is extended to cover the new rows", "starts again at the first new row"
	checkOutcomes(t, []outcome{
		{request: predict("ode(0..max(x), b + 0*#acc, 1)[x]", later), row: "y[0]=19 y[1]=3", remark: extended},
		{request: predict("(b*(0..last))[x] - last", later), row: "y[0]=12 y[1]=-4", remark: extended},
		{request: predict("softmax(0*b*(0..max(x) + 1))[x]", later), row: "y[0]=0.125 y[1]=0.125", remark: extended},
		{request: predict("1 + b*(0..len(y)-1)", later), row: "y[0]=1 y[1]=3", remark: again},
		{request: predict("b*(1..n)/n", "x\n0\n0\n0\n"), row: "y[0]=0.666667 y[1]=1.33333 y[2]=2", remark: again},
		{request: predict("map(0..n-1, b*x[#])", later), row: "y[0]=18 y[1]=2", remark: again},
		// Knots stay where they were fitted.
		{request: predict("map(x, b*sum(# > (0..max(x))))", later), row: "y[0]=14 y[1]=2"},
		{request: predict("((0..max(x))*[b, 1, 1, 1, 1, 1, 1])[x]", later), fault: "with the range 0..max(x) as in the fit"},
	})
}
