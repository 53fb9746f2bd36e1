package io.evenkeel.sim.internal.scenario;

/**
 * Picks a sender or a task by its part in the latest batch, or in the latest part of a split key;
 * at random if there was none.
 */
public enum BatchRole {
  SENDER,
  LOSER,
  GAINER,
  OWNER,
  HELPER
}
