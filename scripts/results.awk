# Turns slicer's CSV into one Markdown table of docs/results.md; see results.sh.

function get(column) { return $(position[column]) }
function number(column) { return get(column) + 0 }
function evals(x) { return sprintf(x < 100 ? "%.2f" : "%.0f", x) }

function header(text,    cells, count, rule) {
  count = split(text, cells, "|")
  for (rule = "|"; count > 0; count--) rule = rule "---|"
  print "| " text " |\n" rule
}

# Rows and columns are printed in the order in which they first appear.
function collect(row, column, value) {
  if (!(row in seenRow)) { seenRow[row]; rows[++rowCount] = row }
  if (!(column in seenColumn)) { seenColumn[column]; columns[++columnCount] = column }
  values[row, column, ++counts[row, column]] = value
}

# ranked gives the value at a share, from 0 to 1, of a cell's sorted values.
function ranked(row, column, share,    sorted, n, i, j) {
  n = counts[row, column]
  for (i = 1; i <= n; i++) {
    for (j = i; j > 1 && sorted[j - 1] > values[row, column, i]; j--) sorted[j] = sorted[j - 1]
    sorted[j] = values[row, column, i]
  }
  return sorted[1 + int(share * (n - 1) + 0.5)]
}

function cell(row, column,    least, most) {
  least = ranked(row, column, 0)
  most = ranked(row, column, 1)
  if (table == "convergence") return evals(ranked(row, column, 0.5)) " (" evals(most) ")"
  return evals(least) == evals(most) ? evals(most) : evals(least) "–" evals(most)
}

function printGrid(title,    r, c, line, before, saved) {
  for (c = 1; c <= columnCount; c++) title = title " | " columns[c]
  header(title (table == "laziness" ? " | lazy saves" : ""))
  for (r = 1; r <= rowCount; r++) {
    line = "| " rows[r]
    for (c = 1; c <= columnCount; c++) line = line " | " cell(rows[r], columns[c])
    if (table == "laziness") {
      before = ranked(rows[r], "neal", 0)
      saved = before - ranked(rows[r], "lazy", 0)
      line = line sprintf(" | %.2f (%.0f%%)", saved, 100 * saved / before)
    }
    print line " |"
  }
}

NR == 1 {
  for (i = 1; i <= NF; i++) position[$i] = i
  if (table == "optimum") header("Method | Best w/λ | The paper's | Cost | The paper's")
  paperRatio["step"] = "1.358"; paperRatio["cache"] = "3.211"; paperRatio["lazy"] = "2.277"
  paperCost["step"] = "4.715"; paperCost["cache"] = "5.901"; paperCost["lazy"] = "5.410"
  next
}

table == "optimum" {
  method = get("method")
  printf "| %s | %.3f | %s | %.3f | %s |\n", method, number("ratio"), paperRatio[method], number("total"), paperCost[method]
}

table == "bounds" {
  split("vs_step oneshot_error gradient_error", names, " ")
  for (i = 1; i <= 3; i++) if (number(names[i]) > largest[get("method"), i]) largest[get("method"), i] = number(names[i])
}

table == "laziness" && get("suite") == table {
  width = number("width")
  if (width == 0.001 || width == 0.1 || (width >= 1 && width < 3.2) || width == 10)
    collect(sprintf("%.3g", width), get("method"), number("total"))
}

table == "tuned" && get("suite") ~ /^(unimodal|multivariate|multimodal)$/ {
  collect(get("suite") " | " get("method") " | " evals(number("oracle")), get("tune"), number("total"))
}

table == "convergence" && get("suite") == table && get("iteration") ~ /^(4|16|128|1024|100000)$/ {
  collect(get("method") " | " get("tune"), get("iteration"), number("total"))
}

table == "tails" && get("suite") == table { collect(get("target"), get("tune"), number("total")) }

END {
  if (table == "bounds") {
    header("Largest | step | cache | lazy | The paper's bound")
    split("Cost over stepping out's|One-shot surrogate's error|Gradient surrogate's error", names, "|")
    split("about 1.25 for lazy|1|1", bounds, "|")
    for (i = 1; i <= 3; i++)
      printf "| %s | %.3f | %.3f | %.3f | %s |\n", names[i], largest["step", i], largest["cache", i], largest["lazy", i], bounds[i]
  }
  if (table == "laziness") printGrid("w/λ")
  if (table == "tuned") printGrid("Suite | Method | Oracle")
  if (table == "convergence") printGrid("Method | Tuner, at iteration")
  if (table == "tails") printGrid("Target")
}
