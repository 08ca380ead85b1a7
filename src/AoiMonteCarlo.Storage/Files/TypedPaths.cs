namespace AoiMonteCarlo.Storage.Files;

/// <summary>What a shell does to a path, for where there is none: a scenario file, --out=PATH, and Windows.</summary>
internal static class TypedPaths
{
    /// <summary>The options and scenario keys that name a file.</summary>
    public static readonly string[] Options = ["out", "raw", "plot", "font"];

    private static readonly EnumerationOptions PlainMatch = new() { MatchType = MatchType.Simple };

    /// <summary>Puts the home folder for a leading ~.</summary>
    public static string Expand(string path)
    {
        if (!IsInHome(path))
            return path;
        string home = Environment.GetFolderPath(
            Environment.SpecialFolder.UserProfile,
            Environment.SpecialFolderOption.DoNotVerify
        );
        if (home.Length == 0)
            throw new ExperimentException(
                $"'{path}' is in the home folder, and this account has none. Give the full path."
            );
        return Path.TrimEndingDirectorySeparator(home) + path[1..];
    }

    /// <summary>
    /// The files that a path with * or ? stands for, in order. If none does, or a file has that very name, it stands
    /// for itself.
    /// </summary>
    public static string[] Match(string path)
    {
        if (!HasWildcard(path) || File.Exists(path))
            return [path];
        string[] found = [.. Entries(path).Where(File.Exists).Order(StringComparer.Ordinal)];
        return found.Length > 0 ? found : [path];
    }

    private static bool IsInHome(string path) =>
        path == "~" || (path is ['~', char next, ..] && (next == '/' || next == Path.DirectorySeparatorChar));

    private static bool HasWildcard(string path)
    {
        // The root of a long path on Windows has a ? of its own.
        int rootLength = Path.GetPathRoot(path.AsSpan()).Length;
        return path.AsSpan(rootLength).ContainsAny("*?");
    }

    private static IEnumerable<string> Entries(string path)
    {
        if (!HasWildcard(path))
            return [path];
        string pattern = Path.GetFileName(path);
        return Entries(Path.GetDirectoryName(path) ?? "").SelectMany(folder => Within(folder, pattern));
    }

    private static IEnumerable<string> Within(string folder, string pattern)
    {
        if (!HasWildcard(pattern))
            return [Path.Join(folder, pattern)];
        DirectoryInfo directory = new(folder.Length > 0 ? folder : ".");
        return directory.Exists
            ? directory.EnumerateFileSystemInfos(pattern, PlainMatch).Select(entry => Path.Join(folder, entry.Name))
            : [];
    }
}
