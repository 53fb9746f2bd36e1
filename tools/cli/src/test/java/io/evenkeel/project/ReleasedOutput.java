package io.evenkeel.project;

import static org.assertj.core.api.Assertions.assertThat;

import com.codahale.metrics.MetricRegistry;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Holds what a running command or node gives out against the {@link ReleasedList}s. */
public final class ReleasedOutput {
  private static final Pattern SAMPLE =
      Pattern.compile("^(evenkeel_\\w+)(\\S*)", Pattern.MULTILINE);
  private static final Pattern LABEL = Pattern.compile("(\\w+)=\"");

  private ReleasedOutput() {}

  /** Asserts that the JSON has each released field of this form, wherever it has the parent. */
  public static JsonNode assertFields(String form, JsonNode json) {
    String prefix = form + ": .";
    for (String line : ReleasedList.JSON_FIELDS.lines(prefix)) {
      String[] pathAndKind = line.substring(prefix.length()).split(" ");
      assertField(json, List.of(pathAndKind[0].split("\\.")), pathAndKind[1], line);
    }
    return json;
  }

  /** Asserts that a scrape has each released metric, with the same labels. */
  public static void assertMetrics(String scrape) {
    ReleasedList.METRICS.assertKept(
        "evenkeel_",
        SAMPLE
            .matcher(scrape)
            .results()
            .map(
                sample ->
                    sample.group(1)
                        + " "
                        + LABEL
                            .matcher(sample.group(2))
                            .results()
                            .map(label -> label.group(1))
                            .toList())
            .collect(Collectors.toSet()));
  }

  /** Asserts that Storm's registry has each released metric of a sender to the operator. */
  public static void assertSenderMetrics(MetricRegistry registry, String operator) {
    String own = "evenkeel." + operator + ".";
    String any = "evenkeel.OPERATOR.";
    ReleasedList.METRICS.assertKept(
        any,
        registry.getMetrics().keySet().stream()
            .filter(name -> name.contains(own))
            .map(name -> any + name.substring(name.indexOf(own) + own.length()))
            .collect(Collectors.toSet()));
  }

  private static void assertField(JsonNode node, List<String> path, String kind, String line) {
    if (node.isNull()) {
      return;
    } else if (path.isEmpty()) {
      assertThat(kindsOf(node)).as("released %s, but is %s", line, node).contains(kind);
      return;
    }
    String step = path.get(0);
    List<String> rest = path.subList(1, path.size());
    String name = step.replace("?", "");
    if (step.equals("[]") || step.equals("*")) {
      node.forEach(item -> assertField(item, rest, kind, line));
    } else if (node.has(name)) {
      assertField(node.get(name), rest, kind, line);
    } else {
      assertThat(step).withFailMessage("lost: %s", line).endsWith("?");
    }
  }

  private static List<String> kindsOf(JsonNode node) {
    // Jackson writes a double that is not finite as text.
    boolean notFinite = Set.of("NaN", "Infinity", "-Infinity").contains(node.asText());
    return List.of(
        "any",
        node.getNodeType().name().toLowerCase(Locale.ROOT),
        node.isIntegralNumber() ? "integer" : notFinite ? "number" : "any");
  }
}
