import edu.cmu.tetrad.data.*;
import edu.cmu.tetrad.graph.Graph;
import edu.cmu.tetrad.search.*;
import edu.cmu.tetrad.search.test.IndTestFisherZ;
import java.io.File;
import java.nio.file.*;

/** Answers a suite with Tetrad. Run: java -cp TETRAD.jar Suite.java fci|pc SUITE ANSWERS */
public class Suite {
    public static void main(String[] arguments) throws Exception {
        Path answers = Files.createDirectories(Path.of(arguments[2]));
        for (File folder : new File(arguments[1]).listFiles(File::isDirectory)) {
            ICovarianceMatrix covariance = SimpleDataLoader.loadCovarianceMatrix(
                new File(folder, "covariance.txt"), "//", DelimiterType.TAB, '"', "*");
            IndependenceTest test = new IndTestFisherZ(covariance, 0.01);
            Graph graph = arguments[0].equals("pc") ? new Pc(test).search() : new Fci(test).search();
            Files.writeString(answers.resolve(folder.getName() + ".txt"), graph.toString());
        }
    }
}
