package io.evenkeel.protocol.internal.store;

import io.evenkeel.protocol.internal.key.Key;
import java.util.List;

/**
 * Where one operator's state outlives its workers. Calls may block, and come from any thread, but
 * one at a time for each task. A call that failed is made again, so each must be safe to repeat.
 *
 * <p>A task holds a lease before it reads, and each write checks that lease. So only a task that
 * has read all that was written before can write.
 */
public interface StoreBackend {
  /**
   * Takes the task's lease from whoever has it. A new submission takes all of the old one's.
   *
   * @param settled the last attempt whose outcome the task knows
   * @throws StoreException.Refused if a later submission has the store, or the task shipped keys in
   *     a later attempt, so that the claimant's routing may list keys that are now another task's
   */
  void claim(TaskLease lease, long settled) throws StoreException;

  /**
   * Notes the routing that a task has, before it reads or writes by it. A commit is undone if the
   * journal forgets it and all workers that heard of it are replaced. Those may still run, and two
   * tasks that both hold their leases would then write one key.
   *
   * @param starting whether the task has yet to read. If so it prevails over a contradicting note,
   *     and all other leases end.
   * @throws StoreException.Refused if the lease has been taken, or another task's note contradicts
   *     this one
   */
  void agree(TaskLease lease, RoutingMark mark, boolean starting) throws StoreException;

  /** The rows of all keys in these buckets, and of these keys. */
  List<StoredKey> read(List<Integer> buckets, List<Key> keys) throws StoreException;

  /**
   * Writes all of the rows, or none. Rows that name a {@link StoredKey#before} are not safe to
   * repeat, and must be repeated without it.
   *
   * @param shipping the last attempt for which the task has frozen keys, or 0
   * @throws StoreException.Refused if the lease has been taken
   */
  void write(TaskLease lease, long shipping, List<StoredKey> rows) throws StoreException;

  /**
   * For how long the store has been out of this worker's reach so far, whether or not a task has
   * called it. Never blocks.
   */
  default long awayMillis() {
    return 0;
  }
}
