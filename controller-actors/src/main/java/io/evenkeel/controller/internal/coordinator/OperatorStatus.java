package io.evenkeel.controller.internal.coordinator;

import io.evenkeel.controller.internal.CborMessage;
import io.evenkeel.controller.internal.journal.History;
import io.evenkeel.controller.internal.journal.Ledger;
import io.evenkeel.controller.internal.journal.MigrationRecord;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.stats.Report;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An operator at a glance.
 *
 * @param loads each reporting task's load in its last interval
 * @param reason why the last round did or did not lead to a migration
 * @param lastAbort the cause of the latest abort that is remembered
 */
public record OperatorStatus(
    OperatorId id,
    Phase phase,
    int tasks,
    long epoch,
    int tableSize,
    long commits,
    long aborts,
    long movedKeys,
    long movedBytes,
    List<Double> loads,
    String reason,
    @Nullable String lastAbort)
    implements CborMessage {

  /** What the coordinator is doing. */
  public enum Phase {
    /** It has not yet heard from every sender and task. */
    GATHERING,
    IDLE,
    PLANNING,
    MIGRATING
  }

  static OperatorStatus of(Ledger ledger, Phase phase, List<Report> reports, String reason) {
    History history = ledger.history();
    return new OperatorStatus(
        ledger.spec().id(),
        phase,
        ledger.spec().tasks(),
        ledger.routing().epoch(),
        ledger.routing().table().size(),
        history.commits(),
        history.aborts(),
        history.movedKeys(),
        history.movedBytes(),
        reports.stream().map(report -> report.activity().load()).toList(),
        reason,
        history.latest().stream()
            .map(MigrationRecord::abortCause)
            .filter(Objects::nonNull)
            .reduce((earlier, later) -> later)
            .orElse(null));
  }
}
