* Weight set {{ set }}: {{ description }}, {{ count }} replicates.
* Needs your variables in memory, with case_id as a string. Only the cases that have a weight are kept.
confirm string variable case_id
confirm new variable fo_weight fo_rep1
tempfile fo
preserve
{% if not one_file %}
import delimited using "{{ files.replicates }}", varnames(1) stringcols(1) asdouble encoding("utf-8") clear
save "`fo'"
{% endif %}
import delimited using "{{ files.weights }}", varnames(1) stringcols(1) asdouble encoding("utf-8") clear
unab columns : _all
local weight : word {{ files.weight_column }} of `columns'
{% if one_file %}
rename `weight' fo_weight
{% else %}
keep case_id `weight'
rename `weight' fo_weight
merge 1:1 case_id using "`fo'", assert(match) nogenerate
{% endif %}
rename rep_* fo_rep*
egen double fo_sum = rowtotal(fo_weight fo_rep1-fo_rep{{ count }})
keep if fo_sum != 0
drop fo_sum
save "`fo'", replace
restore
merge 1:1 case_id using "`fo'", assert(master match) keep(match) nogenerate
{% if method == "bootstrap" %}
svyset [pweight = fo_weight], bsrweight(fo_rep1-fo_rep{{ count }}) vce(bootstrap) mse dof({{ degrees_of_freedom }})
{% else %}
local multipliers {{ common or coefficients|join("\nlocal multipliers `multipliers' ") }}
svyset [pweight = fo_weight], jkrweight(fo_rep1-fo_rep{{ count }}, multiplier(`multipliers')) vce(jackknife) mse dof({{ degrees_of_freedom }})
{% endif %}
* For example: svy: mean y
