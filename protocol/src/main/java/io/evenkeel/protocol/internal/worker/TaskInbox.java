package io.evenkeel.protocol.internal.worker;

import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.PeerMessage;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * What waits for a task that is not listening. A newer message replaces the one that it outdates,
 * so the inbox stays small however long the task is away. Any thread may post.
 *
 * @param <T> a tuple
 */
public final class TaskInbox<T> {
  private final Map<Class<?>, Instruction> instructions = new LinkedHashMap<>();
  private final Map<Object, PeerMessage<T>> fromPeers = new LinkedHashMap<>();

  public synchronized void post(Instruction instruction) {
    if (instruction instanceof Instruction.Settle) {
      // A migration that needed this task cannot have committed without it.
      instructions.remove(Instruction.Begin.class);
      instructions.remove(Instruction.Pause.class);
    }
    instructions.remove(instruction.getClass());
    instructions.put(instruction.getClass(), instruction);
  }

  public synchronized void post(PeerMessage<T> message) {
    Object slot = message.slot();
    fromPeers.remove(slot);
    fromPeers.put(slot, message);
  }

  /** Hands over all that waits, on the caller's thread. */
  public void deliver(Consumer<Instruction> onInstruction, Consumer<PeerMessage<T>> onPeerMessage) {
    take(instructions).forEach(onInstruction);
    take(fromPeers).forEach(onPeerMessage);
  }

  private synchronized <M> List<M> take(Map<?, M> waiting) {
    List<M> taken = List.copyOf(waiting.values());
    waiting.clear();
    return taken;
  }
}
