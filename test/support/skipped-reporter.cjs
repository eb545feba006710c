/** Ends the run with the reason for everything that this machine could not test. */
module.exports = class SkippedReporter {
  onRunComplete(_contexts, { testResults }) {
    const titles = testResults.flatMap((file) => file.testResults.map(({ title }) => title));
    for (const title of titles.filter((text) => text.startsWith('NOT RUN'))) {
      console.log(title);
    }
  }
};
