namespace AoiMonteCarlo.Storage;

/// <summary>What to do when the result file holds something other than this experiment.</summary>
public enum ExistingFile
{
    /// <summary>Leave it untouched and throw.</summary>
    Refuse,

    /// <summary>Add the points that it lacks, if all other settings are the same.</summary>
    Append,

    /// <summary>Replace it once the new result is whole.</summary>
    Overwrite,
}
