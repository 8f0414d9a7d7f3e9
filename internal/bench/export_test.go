package bench

var SmallPlan, MustRun = smallPlan, mustRun

var Filter = filter
