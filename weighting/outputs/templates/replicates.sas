/* Weight set {{ set }}: {{ description }}, {{ count }} replicates.
   Needs a data set CASES, with your variables and with case_id as text. It makes the data set WEIGHTED. */
data fo_weights (keep=case_id fo_weight fo_rep1-fo_rep{{ count }});
  length case_id $ 800;
  infile "{{ files.weights }}" dsd firstobs=2 truncover termstr=crlf lrecl=100000 encoding="utf-8";
{% if one_file %}
  input case_id fo_weight fo_rep1-fo_rep{{ count }};
{% else %}
  input case_id {% for skipped in range(2, files.weight_column) %}fo_other{{ skipped }} {% endfor %}fo_weight;
  infile "{{ files.replicates }}" dsd firstobs=2 truncover termstr=crlf lrecl=100000 encoding="utf-8";
  input case_id fo_rep1-fo_rep{{ count }};
{% endif %}
  if . < min(fo_weight, of fo_rep1-fo_rep{{ count }}) < 0 then do;
    put "ERROR: The survey procedures cannot use the negative weight of " case_id=;
    abort cancel;
  end;
  if fo_weight > 0;
run;
proc sort data=fo_weights; by case_id; run;
proc sort data=cases out=fo_cases; by case_id; run;
data weighted;
  length case_id $ 800;
  merge fo_cases (in=has_variables) fo_weights (in=has_weight);
  by case_id;
  if has_weight;
  if not (has_variables and first.case_id and last.case_id) then do;
    put "ERROR: CASES needs exactly one row for " case_id=;
    abort cancel;
  end;
run;
/* Put your own variable in place of y. The jackknife's formula serves for any coefficients. */
proc surveymeans data=weighted varmethod=jackknife;
  var y;
  weight fo_weight;
{% if common %}
  repweights fo_rep1-fo_rep{{ count }} / df={{ degrees_of_freedom }} jkcoefs={{ common }};
{% else %}
  repweights fo_rep1-fo_rep{{ count }} / df={{ degrees_of_freedom }} jkcoefs=(
    {{ coefficients|join("\n    ") }}
  );
{% endif %}
run;
