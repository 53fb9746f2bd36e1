package io.evenkeel.sim.internal.scenario;

/**
 * One line of a scenario that makes something happen.
 *
 * @param target the word after the action's name, or empty
 * @param byMillis how late or how slow the action makes things
 * @param moves how many keys move in the same batch
 */
public record ScenarioCue(
    String text,
    When when,
    ScenarioAction action,
    String target,
    Extent extent,
    long byMillis,
    int moves) {

  /** When a cue acts. */
  public sealed interface When {}

  public record At(long millis) implements When {}

  public record Every(long millis) implements When {}

  /** After a step of the protocol has come for the {@code nth} time. */
  public record On(ProtocolStep moment, int nth, long afterMillis) implements When {}

  /**
   * How much a fault strikes.
   *
   * @param forMillis 0 if only {@code times} limits it
   */
  public record Extent(long forMillis, int times, double chance) {}

  public int number() {
    return Integer.parseInt(target);
  }

  public BatchRole role() {
    return ScenarioNames.parse(BatchRole.class, "role", target);
  }
}
