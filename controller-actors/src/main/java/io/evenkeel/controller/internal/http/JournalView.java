package io.evenkeel.controller.internal.http;

import io.evenkeel.controller.internal.cluster.JournalRetention;
import io.evenkeel.protocol.internal.message.OperatorId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The answer of {@code /api/v1/journal}.
 *
 * @param keepMillis how long a journal stays after its last worker was heard
 */
public record JournalView(long keepMillis, List<Topology> topologies) {

  /**
   * The name is null for journals that no longer say whose they are. The newest write comes first.
   */
  public record Topology(@Nullable String name, List<Journal> journals) {}

  /** One operator in one submission. */
  public record Journal(
      @Nullable String operator,
      @Nullable String submission,
      String address,
      long events,
      long snapshots,
      long bytes,
      long writtenMillis,
      @Nullable Long leavesMillis) {}

  static JournalView of(long keepMillis, List<JournalRetention.Kept> contents) {
    Map<@Nullable String, List<Journal>> byName =
        new TreeMap<>(Comparator.nullsLast(Comparator.<String>naturalOrder()));
    contents.stream()
        .sorted(Comparator.comparingLong(JournalRetention.Kept::writtenMillis).reversed())
        .forEach(
            kept -> {
              OperatorId id = kept.id();
              byName
                  .computeIfAbsent(id == null ? null : id.topology(), name -> new ArrayList<>())
                  .add(
                      new Journal(
                          id == null ? null : id.operator(),
                          id == null ? null : id.run(),
                          kept.address(),
                          kept.events(),
                          kept.snapshots(),
                          kept.bytes(),
                          kept.writtenMillis(),
                          kept.leavesMillis()));
            });
    return new JournalView(
        keepMillis,
        byName.entrySet().stream().map(one -> new Topology(one.getKey(), one.getValue())).toList());
  }
}
