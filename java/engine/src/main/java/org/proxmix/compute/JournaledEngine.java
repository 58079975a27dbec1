package org.proxmix.compute;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.proxmix.program.Program;

/** A back end whose answers go into a journal, or while that replays, come from it. */
public record JournaledEngine(Engine engine, Journal journal) implements Engine {
    @Override
    public String name() {
        return engine.name();
    }

    @Override
    public String instructions() {
        return engine.instructions();
    }

    @Override
    public int slotsToFill() {
        return engine.slotsToFill();
    }

    @Override
    public Session open(TiledRows rows, int threads) {
        return new JournaledSession(rows, engine.open(rows, threads));
    }

    private final class JournaledSession extends Session {
        private final Session inner;
        private final List<Program> programs = new ArrayList<>();
        private final List<Integer> hashes = new ArrayList<>();
        private int columnCount;
        private boolean answering;

        JournaledSession(TiledRows rows, Session inner) {
            super(rows);
            this.inner = inner;
        }

        private double[] answer(int request, Supplier<double[]> work) {
            if (answering) return work.get();
            if (journal.isReplaying()) {
                double[] answer = journal.replay(request);
                if (!journal.isReplaying()) journal.restore(inner);
                return answer;
            }
            answering = true;
            try {
                double[] answer = work.get();
                journal.record(request, answer);
                return answer;
            } finally {
                answering = false;
            }
        }

        @Override
        public double[] summarize(Supplier<double[]> reading) {
            return answer(-1, reading);
        }

        @Override
        protected double[] execute(int program, Launch launch) {
            boolean live = !journal.isReplaying();
            int request = Arrays.hashCode(new int[] {
                hashes.get(program),
                Arrays.hashCode(launch.arguments()),
                Arrays.hashCode(launch.coefficients()),
                launch.iteration()
            });
            double[] sums = answer(request, () -> inner.execute(program, launch));
            // Emitted rows are not saved, so there is no saving between them and their reading.
            if (live && programs.get(program).channelCount() == 0) journal.saveIfDue(inner, columnCount);
            return sums;
        }

        @Override
        protected double[] readColumn(int column) {
            return answer(column, () -> inner.readColumn(column));
        }

        @Override
        protected double[] readEmitted() {
            return answer(-2, inner::readEmitted);
        }

        @Override
        protected double[] multiply(double[] vectors) {
            return inner.multiply(vectors);
        }

        @Override
        protected void writeColumn(int column, double[] values) {
            columnCount = Math.max(columnCount, column + 1);
            inner.writeColumn(column, values);
        }

        @Override
        protected void uploadTerms(double[] terms) {
            inner.uploadTerms(terms);
        }

        @Override
        protected int load(Program program) {
            columnCount = Math.max(columnCount, program.columnCount());
            programs.add(program);
            hashes.add(Objects.hash(
                    Arrays.hashCode(program.code()), Arrays.hashCode(program.constants()), name(), instructions()));
            return inner.load(program);
        }

        @Override
        protected void uploadCandidates(double[] plain, long[] coded, int length) {
            inner.uploadCandidates(plain, coded, length);
        }

        @Override
        protected void release() {
            inner.close();
        }
    }
}
