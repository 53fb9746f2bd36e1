package io.evenkeel.bench.internal.storm;

import static io.evenkeel.common.internal.console.AmountFormats.fixed;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.evenkeel.common.internal.console.AmountFormats;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.common.internal.report.HtmlPage;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/** What {@code bench storm} measured: its JSON, its text and its page. */
public final class StormFigures {
  @JsonProperty private final String machine;
  @JsonProperty private final BenchEffort settings;
  @JsonProperty private final Map<BenchSection, SectionResult> sections = new TreeMap<>();

  private StormFigures(String machine, BenchEffort settings) {
    this.machine = machine;
    this.settings = settings;
  }

  /** Gives each section's text as soon as it is there, so that an interrupted run keeps it. */
  public static StormFigures measure(
      String machine,
      BenchEffort effort,
      Set<BenchSection> sections,
      Consumer<String> progress,
      Consumer<String> text) {
    StormFigures figures = new StormFigures(machine, effort);
    try (BenchRunner runner = new BenchRunner(effort, progress)) {
      for (BenchSection section : sections.stream().sorted().toList()) {
        SectionResult found = section.measure(runner);
        figures.sections.put(section, found);
        text.accept(section + ": " + found.method() + "\n" + found.table() + "\n");
      }
    }
    return figures;
  }

  public String conclusion() {
    return String.join("\n\n", method(), targets().toString(), summary());
  }

  public HtmlPage page() {
    HtmlPage page = new HtmlPage("Evenkeel beside Storm's groupings");
    page.callout(summary()).table(targets()).paragraph(method().replace('\n', ' '));
    sections.forEach(
        (name, found) -> {
          page.heading(name.toString()).paragraph(found.method());
          found.charts().forEach(page::chart);
          page.table(found.table());
        });
    return page;
  }

  /** The throughputs on skewed keys, as an SVG file. */
  public String chart() {
    return ThroughputChart.of(sections);
  }

  private TextTable targets() {
    TextTable table = new TextTable("section", "Evenkeel's", "measured", "target", "met");
    sections.forEach(
        (name, found) -> {
          for (TargetCheck row : found.targets()) {
            table.row(
                name, row.what(), row.measured().text(2), row.target(), row.met() ? "yes" : "NO");
          }
        });
    return table;
  }

  private String summary() {
    List<TargetCheck> all =
        sections.values().stream().flatMap(one -> one.targets().stream()).toList();
    return "Targets met: %d of %d, on %s."
        .formatted(all.stream().filter(TargetCheck::met).count(), all.size(), machine);
  }

  private String method() {
    return """
    Unless stated, each tuple waits 1 ms, so that 15 tasks act as 15 machines, on two workers through Netty.
    Acking is on, max pending is %s, an interval is %d ms, and a shift comes every %s s. Targets are for lean.
    Whole runs count. Figures are the median and range of %s. Every result on Storm equalled the sequential one."""
        .formatted(
            fixed(settings.maxPending(), 0),
            settings.intervalMillis(),
            fixed(settings.shiftPeriod().toMillis() / 1e3, 1),
            AmountFormats.count(settings.repeats(), "run"));
  }
}
