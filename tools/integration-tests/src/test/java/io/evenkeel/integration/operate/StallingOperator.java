package io.evenkeel.integration.operate;

import io.evenkeel.bench.internal.controller.SimulatedLink;
import io.evenkeel.bench.internal.controller.SimulatedOperator;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import java.util.List;

/** While it is stalled its tasks do not answer, so a migration stays in its first phase. */
final class StallingOperator extends SimulatedOperator {
  private volatile boolean stalled;

  StallingOperator(OperatorSpec spec, List<Key> keys, double skew, SimulatedLink link) {
    super(spec, keys, skew, link);
  }

  void stall(boolean on) {
    stalled = on;
  }

  @Override
  public void toTask(int task, Instruction instruction) {
    boolean migrates =
        instruction instanceof Instruction.Begin || instruction instanceof Instruction.Pause;
    if (!(stalled && migrates)) {
      super.toTask(task, instruction);
    }
  }
}
