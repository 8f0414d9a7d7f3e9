package run

const TickInterval = tickInterval

var CheckEvenlySpaced = checkEvenlySpaced
