package io.evenkeel.bridge;

/**
 * A keyed bolt whose states can be merged, so that a key which is too hot for one task may be split
 * over several.
 *
 * <p>For a split key, {@link #execute} sees only a {@linkplain KeyedState#isPart part} of the
 * state, often an empty one, and a sender's order is not kept. A tuple is acked once its part has
 * been merged. All other calls, and the store, see the key whole: with the effect of every acked
 * tuple.
 *
 * @param <S> the type of one key's state
 */
public abstract class MergeableBolt<S> extends KeyedBolt<S> {
  private static final long serialVersionUID = 1;

  protected MergeableBolt() {}

  /**
   * The state that the tuples behind both would have made together. It must be associative and
   * commutative. It is called often, with a large first argument and a small second one, so change
   * the first in place and return it where you can. With a window, both are values of one interval.
   */
  public abstract S merge(S a, S b);
}
