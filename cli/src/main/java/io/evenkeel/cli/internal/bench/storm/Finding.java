package io.evenkeel.cli.internal.bench.storm;

import com.fasterxml.jackson.annotation.JsonIgnore;
import io.evenkeel.cli.internal.TextTable;
import io.evenkeel.cli.internal.report.Chart;
import java.util.List;

/**
 * What one section measured.
 *
 * @param figures all of it, for JSON
 */
record Finding(
    String method,
    List<Target> targets,
    Object figures,
    @JsonIgnore TextTable table,
    @JsonIgnore List<Chart> charts) {}
