package io.evenkeel.bench.internal.storm;

import com.fasterxml.jackson.annotation.JsonIgnore;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.common.internal.report.SvgChart;
import java.util.List;

/**
 * What one section measured.
 *
 * @param figures all of it, for JSON
 */
record SectionResult(
    String method,
    List<TargetCheck> targets,
    Object figures,
    @JsonIgnore TextTable table,
    @JsonIgnore List<SvgChart> charts) {}
